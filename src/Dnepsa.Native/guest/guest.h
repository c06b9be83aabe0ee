/* What the two halves of the library's C front share. */
#ifndef GUEST_H
#define GUEST_H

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

#endif
