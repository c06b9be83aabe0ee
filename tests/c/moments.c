/* Calls at awkward moments of a host's life. The argument picks the test. Every run also calls before and after main.
 */
#include "check.h"
#include <fenv.h>
#include <float.h>
#include <pthread.h>
#include <signal.h>
#include <sys/file.h>

static dnepsa_solver *global;
static pthread_key_t key;
static int destructions;

__attribute__((constructor(101))) static void before_main(void)
{
    CHECK(dnepsa_load(global = dnepsa_create(), SMALL) == DNEPSA_OK);
}

__attribute__((destructor(101))) static void after_main(void)
{
    CHECK(dnepsa_solve(global, NULL, NULL) == DNEPSA_OPTIMAL);
    FAILS(dnepsa_set_cost(global, 99, 1), DNEPSA_ERROR_ARGUMENT, "no arc 99");
    dnepsa_destroy(global);
}

static void destroy(void *solver)
{
    dnepsa_result result = DNEPSA_RESULT_INIT;
    CHECK(dnepsa_solve(solver, NULL, &result) == DNEPSA_OPTIMAL && result.cost == 16);
    FAILS(dnepsa_add_arc_real(solver, 0, 7, 0, 1, 0.5), DNEPSA_ERROR_ARGUMENT, "head[3] is 7");
    dnepsa_destroy(solver);
    destructions++;
}

static void *keep_a_handle(void *unused)
{
    pthread_setspecific(key, dnepsa_create());
    CHECK(dnepsa_load(pthread_getspecific(key), SMALL) == DNEPSA_OK);
    return unused;
}

static void thread_key(void)
{
    pthread_t thread;
    pthread_key_create(&key, destroy);
    for (int round = 0; round < 20; round++)
        CHECK(pthread_create(&thread, NULL, keep_a_handle, NULL) == 0 && pthread_join(thread, NULL) == 0);
    CHECK(destructions == 20);
}

static int is_blocked(int number)
{
    sigset_t mask;
    pthread_sigmask(SIG_BLOCK, NULL, &mask);
    return sigismember(&mask, number);
}

static int32_t see_the_host(void *calls, int64_t pivots, double fraction, double seconds)
{
    (void)pivots, (void)fraction, (void)seconds;
    volatile double one = 1, tiny = 1e-30;
    CHECK(one + tiny > one && is_blocked(SIGRTMIN));
    feclearexcept(FE_INEXACT);
    ++*(int *)calls;
    return 0;
}

static void *solve_in_a_strange_thread(void *unused)
{
    double cost[] = {DBL_MAX, 0.1, 5e-324, INFINITY}, supply[] = {0.1, 0.2}, demand[] = {0.2, 0.1}, amounts[2][4];
    int32_t count, rows[4], columns[4];
    dnepsa_options options = DNEPSA_OPTIONS_INIT;
    dnepsa_result results[] = {DNEPSA_RESULT_INIT, DNEPSA_RESULT_INIT};
    sigset_t all;
    int calls = 0, traps;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, NULL);
    CHECK(dnepsa_transport_real(2, 2, cost, 2, supply, demand, NULL, &count, rows, columns, amounts[0], NULL, NULL,
                                &results[0]) == 0);

    options.progress = see_the_host, options.user_data = &calls;
    fesetround(FE_UPWARD);
    feclearexcept(FE_ALL_EXCEPT);
    feenableexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW | FE_UNDERFLOW);
    traps = fegetexcept();
    CHECK(dnepsa_transport_real(2, 2, cost, 2, supply, demand, &options, &count, rows, columns, amounts[1], NULL, NULL,
                                &results[1]) == 0);
    CHECK(fetestexcept(FE_ALL_EXCEPT) == 0 && fegetexcept() == traps && fegetround() == FE_UPWARD &&
          is_blocked(SIGRTMIN) && calls > 0);
    CHECK(count == 2 && !memcmp(amounts[0], amounts[1], 2 * sizeof(double)) &&
          !memcmp(&results[0].cost_real, &results[1].cost_real, sizeof(double)));
    return unused;
}

static void environment(void)
{
    pthread_t thread;
    CHECK(pthread_create(&thread, NULL, solve_in_a_strange_thread, NULL) == 0 && pthread_join(thread, NULL) == 0);
}

static void many_handles(void)
{
    for (int count = 0; count < 30000; count++) {
        dnepsa_solver *solver = dnepsa_create();
        CHECK(dnepsa_load(solver, SMALL) == DNEPSA_OK && dnepsa_solve(solver, NULL, NULL) == DNEPSA_OPTIMAL);
    }
}

static void odd_path(void)
{
    FILE *file = fopen("caf\xe9.min", "w");
    CHECK(file && fputs("p min 4 0\n", file) >= 0 && fflush(file) == 0 && flock(fileno(file), LOCK_EX) == 0);
    CHECK(dnepsa_load_dimacs(global, "caf\xe9.min") == DNEPSA_OK && dnepsa_node_count(global) == 4);
    CHECK(remove("caf\xe9.min") == 0);
}

int main(int argc, char **argv)
{
    static const struct { const char *name; void (*run)(void); } tests[] = {
        {"key", thread_key}, {"environment", environment}, {"handles", many_handles}, {"path", odd_path}};
    for (size_t i = 0; argc == 2 && i < sizeof tests / sizeof *tests; i++)
        if (!strcmp(argv[1], tests[i].name))
            return tests[i].run(), 0;
    return 2;
}
