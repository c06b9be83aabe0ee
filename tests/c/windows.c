/* The DLL as a guest of a Windows program. The argument picks the test. */
#include "check.h"
#include <windows.h>
#include <psapi.h>
#include <xmmintrin.h>

/* Rounding upward, flushing tiny numbers, and a trap on everything but an inexact result. */
#define STRANGE_FLOATS (_MM_ROUND_UP | _MM_FLUSH_ZERO_ON | 0x40 | _MM_MASK_INEXACT)

static int32_t see_the_host(void *calls, int64_t pivots, double fraction, double seconds)
{
    (void)pivots;
    (void)fraction;
    (void)seconds;
    CHECK((_mm_getcsr() & ~_MM_EXCEPT_MASK) == STRANGE_FLOATS);
    ++*(int *)calls;
    return 0;
}

/* The strange solve comes first, so that the runtime also starts under it. */
static void floats(void)
{
    static const double cost[] = {0.1, INFINITY, 1e-320, 0.7}, supply[] = {0.1, 0.2}, demand[] = {0.15, 0.15};
    dnepsa_result results[2] = {DNEPSA_RESULT_INIT, DNEPSA_RESULT_INIT};
    dnepsa_options options = DNEPSA_OPTIONS_INIT;
    double amounts[2][4] = {{0}};
    int32_t count, rows[4], columns[4];
    unsigned usual = _mm_getcsr();
    int calls = 0;

    options.progress = see_the_host;
    options.user_data = &calls;
    _mm_setcsr(STRANGE_FLOATS);
    for (int turn = 0; turn < 2; turn++) {
        CHECK(dnepsa_transport_real(2, 2, cost, 2, supply, demand, turn ? NULL : &options, &count, rows, columns,
                                    amounts[turn], NULL, NULL, &results[turn]) == DNEPSA_OPTIMAL);
        CHECK(turn || _mm_getcsr() == STRANGE_FLOATS);
        _mm_setcsr(usual);
    }
    CHECK(calls > 0 && count == 3 && !memcmp(amounts[0], amounts[1], sizeof amounts[0]));
    CHECK(results[0].cost_real == results[1].cost_real);
}

static DWORD WINAPI solve_many(void *cost)
{
    for (int32_t nodes = 2; nodes < 300; nodes++) {
        solve_path(nodes, (intptr_t)cost);
        FAILS(dnepsa_set_cost(NULL, 0, 0), DNEPSA_ERROR_ARGUMENT, "NULL");
    }
    return 0;
}

/* The first calls of all race with each other, and later threads follow some that have ended. */
static void threads(void)
{
    enum { THREADS = 6 };
    for (int wave = 0; wave < 3; wave++) {
        HANDLE running[THREADS];
        for (intptr_t i = 0; i < THREADS; i++)
            CHECK((running[i] = CreateThread(NULL, 0, solve_many, (void *)(i + 1), 0, NULL)) != NULL);
        CHECK(WaitForMultipleObjects(THREADS, running, TRUE, INFINITE) == WAIT_OBJECT_0);
    }
}

static int64_t resident_bytes(void)
{
    PROCESS_MEMORY_COUNTERS counters;
    CHECK(K32GetProcessMemoryInfo(GetCurrentProcess(), &counters, sizeof counters));
    return (int64_t)counters.WorkingSetSize;
}

static void memory(void)
{
    enum { ARCS = 20000000 };
    dnepsa_result result = DNEPSA_RESULT_INIT;
    dnepsa_solver *solver = dnepsa_create();
    int64_t peak, released;

    solve_path(3, 1);
    load_path(solver, 2, 9);
    for (int32_t arc = 1; arc < ARCS; arc++)
        CHECK(dnepsa_add_arc(solver, 0, 1, 0, 1, arc == ARCS - 1 ? 2 : 10 + arc) == arc);
    CHECK(dnepsa_solve(solver, NULL, &result) == DNEPSA_OPTIMAL && result.cost == 2);
    peak = resident_bytes();
    dnepsa_destroy(solver);
    released = dnepsa_release_memory();
    CHECK(released >= 0 && resident_bytes() < peak - (int64_t)16 * ARCS);
}

/* Paths are UTF-8, whatever the program's code page. */
static void path(void)
{
    dnepsa_result result = DNEPSA_RESULT_INIT;
    dnepsa_solver *solver = dnepsa_create();
    CHECK(CopyFileW(L"depots.min.gz", L"d\u00e9p\u00f4ts \u5009.gz", FALSE));
    CHECK(dnepsa_load_dimacs(solver, "d\u00e9p\u00f4ts \u5009.gz") == DNEPSA_OK);
    CHECK(dnepsa_solve(solver, NULL, &result) == DNEPSA_OPTIMAL && result.cost == 128);
}

static void print_build(void)
{
    solve_path(500, 3);
    if (GetModuleHandleA("libdnepsa-x86-64-v4.dll"))
        printf("v4");
    else
        printf(GetModuleHandleA("libdnepsa-x86-64-v3.dll") ? "v3" : "v2");
}

int main(int argc, char **argv)
{
    static const struct {
        const char *name;
        void (*run)(void);
    } tests[] = {{"floats", floats}, {"threads", threads}, {"memory", memory}, {"path", path}, {"build", print_build}};
    for (size_t i = 0; argc == 2 && i < sizeof tests / sizeof *tests; i++) {
        if (strcmp(argv[1], tests[i].name) == 0) {
            tests[i].run();
            return 0;
        }
    }
    return 2;
}
