/*
 * Keeps the .NET runtime from disturbing its host. The linker's --wrap sends the
 * runtime's own calls here, and no one else's.
 */
#define _GNU_SOURCE
#include "guest.h"
#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#define MIB (1ULL << 20)

HIDDEN __thread enum thread_state guest_thread;

static void (*detach)(void *);

char *__real_getenv(const char *name);
int __real_pthread_key_create(pthread_key_t *key, void (*destructor)(void *));
sighandler_t __real_signal(int number, sighandler_t handler);

/* The runtime would ignore SIGPIPE for the whole process. The library writes to no pipe. */
HIDDEN sighandler_t __wrap_signal(int number, sighandler_t handler)
{
    return number == SIGPIPE ? SIG_DFL : __real_signal(number, handler);
}

struct routine {
    void *(*start)(void *);
    void *argument;
};

static void *run_runtime_thread(void *copy)
{
    struct routine routine = *(struct routine *)copy;
    free(copy);
    if (__lsan_disable)
        __lsan_disable();
    return routine.start(routine.argument);
}

/* The runtime's thread must not take a signal that the host waits for on a thread of its own. */
HIDDEN int __wrap_pthread_create(
    pthread_t *thread, pthread_attr_t *attributes, void *(*start)(void *), void *argument)
{
    struct routine *routine = malloc(sizeof *routine);
    sigset_t blocked, before;
    int error;

    if (!routine || (attributes && !guest_give_own_stack(attributes))) {
        free(routine);
        return EAGAIN;
    }
    routine->start = start;
    routine->argument = argument;

    sigfillset(&blocked);
    sigdelset(&blocked, SIGSEGV);
    sigdelset(&blocked, SIGFPE);
    sigdelset(&blocked, SIGRTMIN);
    pthread_sigmask(SIG_SETMASK, &blocked, &before);
    error = __real_pthread_create(thread, attributes, run_runtime_thread, routine);
    pthread_sigmask(SIG_SETMASK, &before, 0);
    if (error)
        free(routine);
    return error;
}

static void note_and_detach(void *thread)
{
    if (__lsan_disable)
        __lsan_disable();
    detach(thread);
    if (__lsan_enable)
        __lsan_enable();
    guest_remove_caller();
    guest_thread = THREAD_DETACHED;
}

/* The runtime has one key, whose destructor detaches a thread. It aborts if that thread comes back, so entry.c must
 * know. */
HIDDEN int __wrap_pthread_key_create(pthread_key_t *key, void (*destructor)(void *))
{
    detach = destructor;
    return __real_pthread_key_create(key, note_and_detach);
}

/* The runtime must outlast the host's global destructors, so it is never shut down. */
HIDDEN int __wrap_atexit(void (*function)(void))
{
    (void)function;
    return 0;
}

HIDDEN int __wrap___cxa_atexit(void (*function)(void *), void *argument, void *module)
{
    (void)function, (void)argument, (void)module;
    return 0;
}

/*
 * The collector reserves its addresses once. Each handle has a few kilobytes there, so the range follows the machine's
 * memory. Under a limit on addresses it takes an eighth, and leaves the rest to the networks, which live outside it.
 */
static unsigned long long heap_range(void)
{
    static unsigned long long range;
    struct rlimit limit;
    void *trial;
    if (range != 0)
        return range;
    range = (unsigned long long)sysconf(_SC_PHYS_PAGES) * (unsigned long long)sysconf(_SC_PAGESIZE);
    range = range < 65536 * MIB ? range : 65536 * MIB;
    if (getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur / 8 < range)
        range = limit.rlim_cur / 8;

    /* Emulators and memory checkers have limits of their own. */
    for (; range > 160 * MIB; range /= 2)
        if ((trial = mmap(0, 2 * range, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0)) != MAP_FAILED) {
            munmap(trial, 2 * range);
            break;
        }
    return range = (range > 160 * MIB ? range : 160 * MIB) & ~(32 * MIB - 1);
}

/* The runtime reads its settings here. Those in the host's environment are meant for some other .NET program. */
HIDDEN char *__wrap_getenv(const char *name)
{
    static char range[20], limit[20];
    if (strcmp(name, "DOTNET_GCRegionRange") == 0) {
        snprintf(range, sizeof range, "%llx", heap_range());
        return range;
    }

    /* The limit must be met before the range is: the first is an exception, the second a crash. Large arrays leave
     * gaps. */
    if (strcmp(name, "DOTNET_GCHeapHardLimit") == 0) {
        snprintf(limit, sizeof limit, "%llx", (heap_range() - 64 * MIB) / 3);
        return limit;
    }
    return strncmp(name, "DOTNET_", 7) == 0 ? 0 : __real_getenv(name);
}
