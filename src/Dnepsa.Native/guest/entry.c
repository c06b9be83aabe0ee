/*
 * The exported functions. Each gives the managed code of the same name the thread that it needs, and gives the host its
 * own back. ListEntries.cs lists them from dnepsa.h.
 */
#define _GNU_SOURCE
#include "../include/dnepsa.h"
#include "guest.h"
#include <dlfcn.h>
#include <link.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Traps, rounding, flushing of tiny numbers, and the sticky flags. fegetenv would take ten times as long as a small
 * call. */
#if defined(__x86_64__)
typedef unsigned float_state;
#define DEFAULT_FLOATS 0x1f80u

static inline float_state swap_floats(float_state wanted)
{
    float_state old = __builtin_ia32_stmxcsr();
    if (old != wanted)
        __builtin_ia32_ldmxcsr(wanted);
    return old;
}
#elif defined(__aarch64__)
typedef uint64_t float_state;
#define DEFAULT_FLOATS 0

static inline float_state swap_floats(float_state wanted)
{
    uint64_t control, status;
    __asm__ volatile("mrs %0, fpcr; mrs %1, fpsr" : "=r"(control), "=r"(status));
    if (control != wanted >> 32)
        __asm__ volatile("msr fpcr, %0" : : "r"(wanted >> 32));
    __asm__ volatile("msr fpsr, %0" : : "r"(wanted & 0xffffffff));
    return control << 32 | status;
}
#endif

/* The host's side of the thread, during a call. */
struct host {
    float_state floats;
    int blocks;
};

static __thread struct host *current;

/* The last message of a thread that the runtime has let go of. */
static __thread char late_message[1024];

#ifdef STATIC_LIBRARY
extern void (*const guest_init_start[])(void), (*const guest_init_end[])(void);

/* static.ld keeps the runtime's constructors from the host's linker, as the host's own may run first and call us.
 * The list starts with a zero, which makes its section plain data. */
static void construct_runtime(void)
{
    for (void (*const *constructor)(void) = guest_init_start + 1; constructor < guest_init_end; constructor++)
        (*constructor)();
}

/* The runtime cannot be unloaded, so neither can a plug-in that holds it. */
__attribute__((constructor)) static void stay_loaded(void)
{
    struct link_map *module;
    Dl_info info;
    if (dladdr1((void *)guest_init_start, &info, (void **)&module, RTLD_DL_LINKMAP) && module->l_name[0])
        dlopen(module->l_name, RTLD_LAZY | RTLD_NOLOAD | RTLD_NODELETE);
}
#endif

/* Returns whether the runtime's signal was blocked. */
static int mask(int how)
{
    sigset_t signals, before;
    sigemptyset(&signals);
    sigaddset(&signals, SIGRTMIN);
    pthread_sigmask(how, &signals, &before);
    return sigismember(&before, SIGRTMIN);
}

/* The compiler's list of the instruction sets that it used, and the runtime's of those that the processor has. */
HIDDEN extern const int g_requiredCpuFeatures;
HIDDEN int minipal_getcpufeatures(void);

static void start_library(void)
{
    /* The runtime checks this too, but an export's first instructions come before its check. */
    if ((minipal_getcpufeatures() & g_requiredCpuFeatures) != g_requiredCpuFeatures) {
        fputs("libdnepsa: this library was built for a newer processor. Use the packaged one, which runs on any "
              "x86-64-v2, or build it on this machine.\n", stderr);
        abort();
    }
#ifdef STATIC_LIBRARY
    construct_runtime();
#endif
}

static inline void enter(struct host *host)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;

    if (__lsan_disable)
        __lsan_disable();
    host->floats = swap_floats(DEFAULT_FLOATS);
    host->blocks = guest_thread != THREAD_ATTACHED && mask(SIG_UNBLOCK);
    if (guest_thread == THREAD_NEW) {
        pthread_once(&once, start_library);
        guest_add_caller();
        guest_thread = host->blocks ? THREAD_BLOCKING : THREAD_ATTACHED;
    }
}

static inline void leave(const struct host *host)
{
    if (host->blocks)
        mask(SIG_BLOCK);
    swap_floats(host->floats);
    if (__lsan_enable)
        __lsan_enable();
}

/* The managed code calls the host's callback through this. */
HIDDEN int32_t guest_report(dnepsa_progress progress, void *user_data, int64_t pivots, double fraction, double seconds)
{
    struct host *host = current;
    int32_t stop;
    leave(host);
    stop = progress(user_data, pivots, fraction, seconds);
    enter(current = host);
    return stop;
}

struct errand {
    void (*run)(void *);
    void *call;
    char *message;
};

static void *run_errand(void *argument)
{
    struct errand *errand = argument;
    errand->run(errand->call);
    if (*dnepsa_last_message())
        snprintf(errand->message, sizeof late_message, "%s", dnepsa_last_message());
    return 0;
}

/* Makes a detached thread's call on a new one. Without memory for that, the call keeps its failure. */
static void delegate(void (*run)(void *), void *call)
{
    struct errand errand = {run, call, late_message};
    sigset_t blocked, before;
    pthread_t thread;
    int error;
    sigfillset(&blocked);
    sigdelset(&blocked, SIGSEGV);
    sigdelset(&blocked, SIGFPE);
    pthread_sigmask(SIG_SETMASK, &blocked, &before);
    error = __real_pthread_create(&thread, 0, run_errand, &errand);
    pthread_sigmask(SIG_SETMASK, &before, 0);
    if (error)
        strcpy(late_message, "There is not enough memory for a call from a thread that is ending.");
    else
        pthread_join(thread, 0);
}

#define LIST(...) __VA_ARGS__

#define ENTRY(type, managed_type, give, failure, name, parameters, arguments, fields, stored) \
    HIDDEN managed_type managed_##name parameters; \
    struct name##_call { managed_type value; LIST fields }; \
    static void name##_run(void *argument) \
    { \
        struct name##_call *call = argument; \
        struct host host; \
        enter(current = &host); \
        call->value = managed_##name stored; \
        leave(&host); \
        current = 0; \
    } \
    type name parameters \
    { \
        struct host host; \
        managed_type value; \
        if (guest_thread == THREAD_DETACHED) { \
            struct name##_call call = {failure, LIST arguments}; \
            delegate(name##_run, &call); \
            value = call.value; \
        } else { \
            enter(current = &host); \
            value = managed_##name arguments; \
            leave(&host); \
            current = 0; \
        } \
        give value; \
    }

/* dnepsa_last_message is written out below. */
#define MESSAGE_ENTRY(...)

#include "entries.inc"

HIDDEN const char *managed_dnepsa_last_message(void);

const char *dnepsa_last_message(void)
{
    struct host host;
    const char *message;
    if (guest_thread == THREAD_DETACHED)
        return late_message;
    enter(&host);
    message = managed_dnepsa_last_message();
    leave(&host);
    return message;
}
