/* For AddressSanitizer. It leaves a handle and the pool full at exit. With an argument, its callback leaks 77 bytes. */
#include "check.h"

#include <pthread.h>

static dnepsa_solver *kept;

static void *solve(void *unused)
{
    for (int round = 0; round < 500; round++)
        solve_path(10 + round, 1);
    return unused;
}

static int32_t leak(void *user_data, int64_t pivots, double fraction, double seconds)
{
    (void)user_data, (void)pivots, (void)fraction, (void)seconds;
    for (int i = 0; i < 10; i++)
        CHECK(malloc(77) != NULL);
    return 0;
}

int main(int argc, char **argv)
{
    dnepsa_options options = DNEPSA_OPTIONS_INIT;
    pthread_t other;
    (void)argv;
    CHECK(pthread_create(&other, NULL, solve, NULL) == 0);
    solve(NULL);
    pthread_join(other, NULL);
    kept = dnepsa_create();
    load_path(kept, 1000, 1);
    options.progress = argc > 1 ? leak : NULL;
    CHECK(dnepsa_solve(kept, &options, NULL) == DNEPSA_OPTIMAL);
    return 0;
}
