/* What the parts of the library's C front share. */
#ifndef GUEST_H
#define GUEST_H

#include <pthread.h>

#define HIDDEN __attribute__((visibility("hidden")))

enum thread_state {
    THREAD_NEW,
    THREAD_ATTACHED,

    /* Its host blocks the signal by which the runtime stops threads for a garbage collection. */
    THREAD_BLOCKING,

    /* It is ending, and the runtime has let go of it for good. */
    THREAD_DETACHED
};

HIDDEN extern __thread enum thread_state guest_thread;

/* allocation.c */
HIDDEN void guest_stop_allocation(void);
HIDDEN void guest_resume_allocation(void);

/* fork.c */
HIDDEN void guest_add_caller(void);
HIDDEN void guest_remove_caller(void);
HIDDEN int guest_give_own_stack(pthread_attr_t *attributes);

/* The C library's own, which the linker's --wrap has renamed. */
int __real_pthread_create(pthread_t *thread, const pthread_attr_t *attributes, void *(*start)(void *), void *argument);

/*
 * LeakSanitizer cannot see the pointers in the runtime's heap, and would report all that they point to. So it is off
 * while the library runs. Without the sanitizer, both are null.
 */
__attribute__((weak)) void __lsan_disable(void);
__attribute__((weak)) void __lsan_enable(void);

#endif
