/*
 * The exported functions on Windows. Each passes its call to the same function of a faster build, if the processor can
 * run one that lies beside this DLL. Otherwise it calls the managed code, in the floating-point state that it needs.
 * It includes no Windows header, so that it compiles without the Windows SDK.
 */
#define DNEPSA_STATIC
#include "../include/dnepsa.h"

typedef unsigned short wide_char;
typedef void (*function)(void);

__declspec(dllimport) unsigned long GetModuleFileNameW(void *module, wide_char *path, unsigned long size);
__declspec(dllimport) void *LoadLibraryW(const wide_char *path);
__declspec(dllimport) int FreeLibrary(void *module);
__declspec(dllimport) function GetProcAddress(void *module, const char *name);
__declspec(dllimport) int InitOnceExecuteOnce(void **once, int (*run)(void **, void *, void **), void *, void **);
__declspec(dllimport) int lstrcmpA(const char *one, const char *other);
__declspec(dllimport) void *GetStdHandle(unsigned long which);
__declspec(dllimport) int WriteFile(void *file, const void *bytes, unsigned long count, unsigned long *written, void *);
void abort(void);
unsigned _mm_getcsr(void);
void _mm_setcsr(unsigned state);
#pragma intrinsic(_mm_getcsr, _mm_setcsr)

/* The linker's name for this DLL. */
extern char __ImageBase;

/* The compiler's list of the instruction sets that it used, and the runtime's of those that the processor has. */
extern const int g_requiredCpuFeatures;
int minipal_getcpufeatures(void);

/* No traps, rounding to nearest, and no flushing of tiny numbers. */
#define DEFAULT_FLOATS 0x1f80u
#define LONGEST_PATH 32768

static void *faster_build;
static __declspec(thread) unsigned host_floats;

/* It starts no runtime, so another build may ask it and then unload this one. */
const char *guest_version_if_runnable(void)
{
    return (minipal_getcpufeatures() & g_requiredCpuFeatures) == g_requiredCpuFeatures ? DNEPSA_VERSION : "";
}

/* Returns the DLL of this name in our own folder, if it is another build of this version that can run here. */
static void *load_beside(const char *name)
{
    static wide_char path[LONGEST_PATH + 32];
    unsigned long end = GetModuleFileNameW(&__ImageBase, path, LONGEST_PATH);
    const char *(*version)(void);
    void *build;

    while (end > 0 && path[end - 1] != '\\')
        end--;
    if (end == 0)
        return 0;
    for (; *name; name++)
        path[end++] = (wide_char)*name;
    path[end] = 0;

    build = LoadLibraryW(path);
    if (!build)
        return 0;
    version = (const char *(*)(void))GetProcAddress(build, "guest_version_if_runnable");
    if (version && lstrcmpA(version(), DNEPSA_VERSION) == 0)
        return build;
    FreeLibrary(build);
    return 0;
}

static int choose_build(void **once, void *parameter, void **context)
{
    static const char too_old[] = "libdnepsa: this library was built for a newer processor. Use the packaged one, "
                                  "which runs on any x86-64-v2, or build it on this machine.\n";
    const unsigned long standard_error = (unsigned long)-12;
    unsigned long written;
    void *best = load_beside("libdnepsa-x86-64-v4.dll");
    (void)once;
    (void)parameter;
    (void)context;

    if (!best)
        best = load_beside("libdnepsa-x86-64-v3.dll");
    if (best != &__ImageBase)
        faster_build = best;
    if (!best && !*guest_version_if_runnable()) {
        WriteFile(GetStdHandle(standard_error), too_old, sizeof too_old - 1, &written, 0);
        abort();
    }
    return 1;
}

/* Returns the faster build's function of this name, which it keeps in the cache; null if this build is the one. */
static function find_faster(const char *name, function volatile *cache)
{
    static void *once;
    if (!*cache) {
        InitOnceExecuteOnce(&once, choose_build, 0, 0);
        if (faster_build)
            *cache = GetProcAddress(faster_build, name);
    }
    return *cache;
}

static void enter(void)
{
    host_floats = _mm_getcsr();
    _mm_setcsr(DEFAULT_FLOATS);
}

static void leave(void)
{
    _mm_setcsr(host_floats);
}

/* The managed code calls the host's callback through this. */
int32_t guest_report(dnepsa_progress progress, void *user_data, int64_t pivots, double fraction, double seconds)
{
    int32_t stop;
    leave();
    stop = progress(user_data, pivots, fraction, seconds);
    enter();
    return stop;
}

/* The managed function has the public name in the objects. front.def exports ours under it. */
#define ENTRY(type, managed_type, give, failure, name, parameters, arguments, fields, stored) \
    type front_##name parameters \
    { \
        typedef managed_type (*signature) parameters; \
        static function volatile cache; \
        function faster = find_faster(#name, &cache); \
        managed_type value; \
        if (faster) { \
            value = ((signature)faster) arguments; \
        } else { \
            enter(); \
            value = ((signature)(function)name) arguments; \
            leave(); \
        } \
        give value; \
    }
#define MESSAGE_ENTRY ENTRY

#include "entries.inc"
