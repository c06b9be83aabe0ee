/* Opens and closes the library named by the argument, with a solve each time. */
#include "check.h"

#include <dlfcn.h>

int main(int argc, char **argv)
{
    CHECK(argc == 2);
    for (int round = 0; round < 50; round++) {
        int64_t flow[3];
        void *library = dlopen(argv[1], RTLD_NOW);
        CHECK(library);
        __typeof__(dnepsa_min_cost_flow) *solve = dlsym(library, "dnepsa_min_cost_flow");
        CHECK(solve && solve(SMALL, NULL, flow, NULL, NULL) == DNEPSA_OPTIMAL && flow[2] == 2);
        CHECK(dlclose(library) == 0);
    }
    return 0;
}
