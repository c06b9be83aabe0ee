/*
 * Keeps the .NET runtime from changing how its host handles signals. The linker's --wrap sends the
 * runtime's own calls here, and no one else's.
 */
#define _GNU_SOURCE
#include <pthread.h>
#include <signal.h>

sighandler_t __real_signal(int number, sighandler_t handler);
int __real_pthread_create(pthread_t *thread, const pthread_attr_t *attributes, void *(*start)(void *), void *argument);

/* The runtime would ignore SIGPIPE for the whole process. The library writes to no pipe. */
__attribute__((visibility("hidden"))) sighandler_t __wrap_signal(int number, sighandler_t handler)
{
    return number == SIGPIPE ? SIG_DFL : __real_signal(number, handler);
}

/* The runtime's thread must not take a signal that the host waits for on a thread of its own. */
__attribute__((visibility("hidden"))) int __wrap_pthread_create(
    pthread_t *thread, const pthread_attr_t *attributes, void *(*start)(void *), void *argument)
{
    sigset_t blocked, before;
    int error;

    sigfillset(&blocked);
    sigdelset(&blocked, SIGSEGV);
    sigdelset(&blocked, SIGFPE);
    sigdelset(&blocked, SIGRTMIN);
    pthread_sigmask(SIG_SETMASK, &blocked, &before);
    error = __real_pthread_create(thread, attributes, start, argument);
    pthread_sigmask(SIG_SETMASK, &before, 0);
    return error;
}
