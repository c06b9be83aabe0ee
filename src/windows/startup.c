/*
 * Stands in for Visual C++'s static start-up library when Windows files are linked on Linux. It has just what
 * NativeAOT's runtime asks for: constructors, thread-local storage, the stack cookie, new and delete, and the entry
 * point.
 */
#include <stddef.h>
#include <stdint.h>

typedef void (*constructor)(void);
typedef void (*thread_callback)(void *module, unsigned long reason, void *reserved);
enum { PROCESS_ATTACH = 1, THREAD_ATTACH = 2 };

void *malloc(size_t size);
void free(void *block);
void abort(void);
void exit(int code);

/* The linker sorts a section's parts by what follows the $, so the runtime's entries fall between each pair. */
#define SECTION(name) __attribute__((section(name), used))
SECTION(".CRT$XCA") static const constructor process_constructors_begin = 0;
SECTION(".CRT$XCZ") static const constructor process_constructors_end = 0;
SECTION(".CRT$XDA") static const constructor thread_constructors_begin = 0;
SECTION(".CRT$XDZ") static const constructor thread_constructors_end = 0;
SECTION(".CRT$XLA") static const thread_callback callbacks_begin = 0;
SECTION(".CRT$XLZ") static const thread_callback callbacks_end = 0;
SECTION(".tls") static char thread_data_begin = 0;
SECTION(".tls$ZZZ") static char thread_data_end = 0;

/* Volatile, or the compiler would take each bound for an object of its own, and drop the loop. */
static void construct(const constructor *volatile begin, const constructor *volatile end)
{
    for (const constructor *next = begin; next < end; next++)
        if (*next)
            (*next)();
}

/* Thread-local storage. The loader finds the directory by its name. */
unsigned long _tls_index;
const struct {
    const void *begin, *end, *index, *callbacks;
    uint32_t zero_fill, characteristics;
} _tls_used = {&thread_data_begin, &thread_data_end, &_tls_index, &callbacks_begin + 1, 0, 0};

_Thread_local _Bool __tls_guard;

void __dyn_tls_on_demand_init(void)
{
    if (!__tls_guard) {
        __tls_guard = 1;
        construct(&thread_constructors_begin, &thread_constructors_end);
    }
}

void __dyn_tls_init(void *module, unsigned long reason, void *reserved)
{
    (void)module;
    (void)reserved;
    if (reason == THREAD_ATTACH)
        __dyn_tls_on_demand_init();
}

SECTION(".CRT$XLC") static const thread_callback on_new_thread = __dyn_tls_init;

/* The stack cookie. The loader replaces this well-known value by a random one, as the load configuration names it. */
uintptr_t __security_cookie = 0x2B992DDFA232;
const struct {
    uint32_t size;
    char unused[84];
    const uintptr_t *security_cookie;
    uint64_t handler_table, handler_count;
} _load_config_used = {.size = sizeof _load_config_used, .security_cookie = &__security_cookie};

void __report_rangecheckfailure(void)
{
    abort();
}

/* A frame's cookie is checked when its function returns, but not when an exception passes through it. */
int __GSHandlerCheck(void)
{
    const int continue_search = 1;
    return continue_search;
}

/* These two must keep every register. The second is an indirect call without Control Flow Guard. */
__asm__(".text\n"
        ".globl __security_check_cookie\n"
        "__security_check_cookie:\n"
        "    cmp __security_cookie(%rip), %rcx\n"
        "    jne abort\n"
        "    ret\n"
        "call_unguarded:\n"
        "    jmp *%rax\n"
        ".section .rdata\n"
        ".p2align 3\n"
        ".globl __guard_dispatch_icall_fptr\n"
        "__guard_dispatch_icall_fptr:\n"
        "    .quad call_unguarded\n"
        ".text\n");

/* Any object that uses floating point refers to this. */
int _fltused;

/* The runtime's one use is to stop itself, which the end of the process does as well. */
int atexit(constructor at_exit)
{
    (void)at_exit;
    return 0;
}

/* std::nothrow, and the forms of new and delete, under their C++ names. */
const char nothrow __asm__("?nothrow@std@@3Unothrow_t@1@B") = 0;
void *new_object(size_t size) __asm__("??2@YAPEAX_KAEBUnothrow_t@std@@@Z");
void *new_array(size_t size) __asm__("??_U@YAPEAX_KAEBUnothrow_t@std@@@Z");
void delete_object(void *block) __asm__("??3@YAXPEAX_K@Z");
void delete_array(void *block) __asm__("??_V@YAXPEAX@Z");

void *new_object(size_t size)
{
    return malloc(size);
}

void *new_array(size_t size)
{
    return malloc(size);
}

void delete_object(void *block)
{
    free(block);
}

void delete_array(void *block)
{
    free(block);
}

static void start(void)
{
    construct(&process_constructors_begin, &process_constructors_end);
    __dyn_tls_on_demand_init();
}

#ifdef LIBRARY
int DllMain(void *module, unsigned long reason, void *reserved);

int _DllMainCRTStartup(void *module, unsigned long reason, void *reserved)
{
    if (reason == PROCESS_ATTACH)
        start();
    return DllMain(module, reason, reserved);
}
#else
int wmain(int count, wchar_t **arguments);
int _configure_wide_argv(int mode);
int *__p___argc(void);
wchar_t ***__p___wargv(void);

void wmainCRTStartup(void)
{
    const int without_wildcards = 1;
    _configure_wide_argv(without_wildcards);
    start();
    exit(wmain(*__p___argc(), *__p___wargv()));
}
#endif
