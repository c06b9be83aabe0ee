/* How the library behaves in someone else's process. The argument picks the test, as each needs a fresh one. */
#include "check.h"

#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

static atomic_int stop;

static void *solve_until_stopped(void *argument)
{
    int64_t cost = (intptr_t)argument, flow[3];
    char words[40];
    sprintf(words, "node_count is %d", (int)-cost);
    FAILS(dnepsa_min_cost_flow((int32_t)-cost, 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
          DNEPSA_ERROR_ARGUMENT, words);
    for (int round = 0; round < 200 || !stop; round++) {
        solve_path(50 + round % 300, cost);
        CHECK(dnepsa_min_cost_flow(SMALL, NULL, flow, NULL, NULL) == DNEPSA_OPTIMAL && flow[2] == 2);
        if (round % 64 == 0)
            dnepsa_release_memory();
    }
    CHECK(strstr(dnepsa_last_message(), words));
    return NULL;
}

static void solve_in_a_child(void)
{
    int status;
    pid_t child = fork();
    if (child == 0) {
        alarm(60);
        solve_path(20000, 3);
        for (int round = 0; round < 1000; round++)
            solve_path(10, 1);
        exit(0);
    }
    CHECK(waitpid(child, &status, 0) == child && WIFEXITED(status) && WEXITSTATUS(status) == 0);
}

/* Forks, again and again, while other threads are inside the library. */
static void threads_and_forks(void)
{
    pthread_t threads[8];
    solve_in_a_child();
    solve_path(10, 1);
    for (intptr_t i = 0; i < 8; i++)
        CHECK(pthread_create(&threads[i], NULL, solve_until_stopped, (void *)(i + 1)) == 0);
    for (int i = 0; i < 10; i++)
        solve_in_a_child();
    stop = 1;
    for (int i = 0; i < 8; i++)
        pthread_join(threads[i], NULL);
}

static void handler(int number) { (void)number; }

static void signals(void)
{
    struct sigaction before[NSIG], after;
    sigset_t awaited;
    int number;
    signal(SIGPIPE, handler);
    signal(SIGINT, handler);
    for (number = 1; number < NSIG; number++)
        sigaction(number, NULL, &before[number]);
    solve_path(100, 1);
    dnepsa_solver *solver = dnepsa_create();
    CHECK(dnepsa_load_dimacs(solver, "depots.min.gz") == DNEPSA_OK);
    for (number = 1; number < NSIG; number++)
        if (number != SIGSEGV && number != SIGFPE && number != SIGRTMIN && sigaction(number, NULL, &after) == 0)
            CHECK(after.sa_handler == before[number].sa_handler);

    /* If the library's thread took this signal, the process would end. */
    sigemptyset(&awaited);
    sigaddset(&awaited, SIGTERM);
    pthread_sigmask(SIG_BLOCK, &awaited, NULL);
    kill(getpid(), SIGTERM);
    CHECK(sigwait(&awaited, &number) == 0 && number == SIGTERM);
}

static void leave(int number) { _exit(number != SIGSEGV); }

static void own_fault(void)
{
    signal(SIGSEGV, leave);
    solve_path(10, 1);
    *(volatile int64_t *)(intptr_t)SUPPLY = 0;
    exit(1);
}

static long pages(int field)
{
    long size, resident;
    FILE *file = fopen("/proc/self/statm", "r");
    CHECK(file && fscanf(file, "%ld %ld", &size, &resident) == 2);
    fclose(file);
    return field ? resident : size;
}

static void growth(void)
{
    long settled = 0;
    for (int round = 0; round < 101000; round++) {
        solve_path(5 + round % 20, 1);
        settled = round == 1000 ? pages(1) : settled;
    }
    CHECK(pages(1) - settled <= 16);

    solve_path(200000, 1);
    settled = pages(1);
    int64_t released = dnepsa_release_memory();
    CHECK(released > 10 << 20 && released <= 256 << 20 && dnepsa_release_memory() == 0);
    CHECK((settled - pages(1)) * sysconf(_SC_PAGESIZE) > 10 << 20);
}

/* Its caller has already limited the address space. It limits it further, so that memory runs out. */
static void memory(void)
{
    dnepsa_result result = DNEPSA_RESULT_INIT;
    dnepsa_solver *solver = dnepsa_create();
    struct rlimit limit, tight;
    int64_t optimum = load_path(solver, 500000, 1);
    dnepsa_release_memory();
    CHECK(getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY);
    tight = limit, tight.rlim_cur = pages(0) * sysconf(_SC_PAGESIZE) + (4 << 20);
    CHECK(setrlimit(RLIMIT_AS, &tight) == 0);
    FAILS(dnepsa_solve(solver, NULL, &result), DNEPSA_ERROR_MEMORY, "not enough memory");
    CHECK(dnepsa_get_result(solver, &result) == DNEPSA_ERROR_STATE);
    CHECK(setrlimit(RLIMIT_AS, &limit) == 0);
    CHECK(dnepsa_solve(solver, NULL, &result) == DNEPSA_OPTIMAL && result.cost == optimum);
}

/* The textbook algorithms use the runtime's heap, which is small under a limit on addresses. Outgrowing it must be an
 * error too. */
static void heap(void)
{
    dnepsa_options options = DNEPSA_OPTIONS_INIT;
    dnepsa_solver *solver = dnepsa_create();
    int status = DNEPSA_OK;
    options.algorithm = DNEPSA_ALGORITHM_TEXTBOOK;
    for (int32_t nodes = 20000; nodes < 1500000; nodes += nodes / 4) {
        load_path(solver, nodes, 1);
        status = dnepsa_solve(solver, &options, NULL);
        CHECK(status == DNEPSA_OPTIMAL || (status == DNEPSA_ERROR_MEMORY && nodes > 20000));
    }
    CHECK(status == DNEPSA_ERROR_MEMORY);
    solve_path(1000, 1);
}

/* So must one array that is several times that heap. The arcs are free loops at the only node. */
static void huge(void)
{
    enum { MOST = 5000000 };
    static int32_t ends[MOST];
    static int64_t zeros[MOST], flow[MOST];
    dnepsa_options options = DNEPSA_OPTIONS_INIT;
    options.algorithm = DNEPSA_ALGORITHM_TEXTBOOK;
    for (int32_t arcs = 3250000; arcs <= MOST; arcs += 250000)
        FAILS(dnepsa_min_cost_flow(1, arcs, ends, ends, NULL, NULL, zeros, zeros, &options, flow, NULL, NULL),
              DNEPSA_ERROR_MEMORY, "memory");
}

int main(int argc, char **argv)
{
    static const struct { const char *name; void (*run)(void);
    } tests[] = {{"threads", threads_and_forks},
                 {"signals", signals},
                 {"fault", own_fault},
                 {"growth", growth},
                 {"memory", memory},
                 {"heap", heap},
                 {"huge", huge}};
    for (int i = 0; argc == 2 && i < 7; i++)
        if (!strcmp(argv[1], tests[i].name))
            return tests[i].run(), 0;
    return 2;
}
