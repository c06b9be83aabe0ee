/* With -DPLUGIN, a plug-in that holds the static library. Without, a host whose thread uses it, closes it and ends. */
#include "check.h"

#ifdef PLUGIN
__attribute__((constructor)) static void on_load(void) { solve_path(10, 1); }

void run(void) { solve_path(100, 2); }
#else
#include <dlfcn.h>
#include <pthread.h>

static void *work(void *path)
{
    void *plugin = dlopen(path, RTLD_NOW);
    CHECK(plugin);
    ((void (*)(void))dlsym(plugin, "run"))();
    CHECK(dlclose(plugin) == 0);
    return NULL;
}

int main(int argc, char **argv)
{
    pthread_t thread;
    for (int round = 0; round < 2; round++)
        CHECK(argc == 2 && pthread_create(&thread, NULL, work, argv[1]) == 0 && pthread_join(thread, NULL) == 0);
    return 0;
}
#endif
