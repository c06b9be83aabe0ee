/*
 * Keeps a fork out of the garbage collector.
 *
 * A thread takes the collector's lock when it needs more of the heap, and may collect while it does. A child forked at
 * that moment would wait for the lock for ever, at its first allocation. So a fork waits until no thread is in there,
 * and none enters until it is done. The linker's --wrap sends the runtime's two ways in through here.
 */
#include "guest.h"
#include <sched.h>
#include <stdatomic.h>
#include <stdint.h>

enum { FORKING = -1 };

/* The threads that are allocating. A waiting fork holds none back, as one of them may be waiting to stop the others. */
static atomic_int inside;

void *__real_RhpGcAlloc(void *type, uint32_t flags, uintptr_t length, void *frame);
void __real_RhAllocateNewArray(void *type, uint32_t length, uint32_t flags, void *result);

static void enter(void)
{
    for (;;) {
        int count = inside;
        if (count != FORKING && atomic_compare_exchange_weak(&inside, &count, count + 1))
            return;
        sched_yield();
    }
}

HIDDEN void *__wrap_RhpGcAlloc(void *type, uint32_t flags, uintptr_t length, void *frame)
{
    void *object;
    enter();
    object = __real_RhpGcAlloc(type, flags, length, frame);
    inside--;
    return object;
}

HIDDEN void __wrap_RhAllocateNewArray(void *type, uint32_t length, uint32_t flags, void *result)
{
    enter();
    __real_RhAllocateNewArray(type, length, flags, result);
    inside--;
}

HIDDEN void guest_stop_allocation(void)
{
    for (int none = 0; !atomic_compare_exchange_weak(&inside, &none, FORKING); none = 0)
        sched_yield();
}

HIDDEN void guest_resume_allocation(void)
{
    inside = 0;
}
