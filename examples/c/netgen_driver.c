/*
 * Generates a problem with your own C NETGEN and solves it in memory.
 *
 *     cc -c netgen.c index.c random.c          (without -DDIMACS, so that it has no main)
 *     cc netgen_driver.c netgen.o index.o random.o -ldnepsa -o netgen_driver
 *     ./netgen_driver 13502460 101 5000 2500 2500 25000 1 100 250000 0 0 0 100 1 1000
 *
 * Without arguments it reads the 15 numbers from standard input, again and again, as NETGEN does,
 * until a seed or a problem number of 0 or less. The cost of a maximum flow is its value.
 * Add -DNETGEN_32 for a NETGEN whose arrays have 32-bit elements.
 */
#include <dnepsa.h>
#include <stdio.h>
#include <stdlib.h>

#ifdef NETGEN_32
typedef uint32_t node_type;
typedef int32_t value_type;
#define solve_netgen dnepsa_netgen_problem32
#else
typedef unsigned long node_type;
typedef long value_type;
#define solve_netgen dnepsa_netgen_problem
#endif

#define PARAMETERS 13
#define NUMBERS (2 + PARAMETERS)

extern node_type arrays_[], arraye_[];             /* FROM and TO */
extern value_type arrayu_[], arrayc_[], arrayb_[]; /* U, C and B */
value_type netgen(value_type seed, value_type parms[]);

static int generate_and_solve(const long numbers[NUMBERS])
{
    static const char *const faults[] = {"a bad seed", "too large for its arrays", "bad parameters", "out of memory"};
    dnepsa_result result = DNEPSA_RESULT_INIT;
    value_type parms[PARAMETERS], arcs;
    int i;

    for (i = 0; i < PARAMETERS; i++)
        parms[i] = (value_type)numbers[2 + i];
    arcs = netgen((value_type)numbers[0], parms);
    if (arcs < 0) {
        fprintf(stderr, "problem %ld: NETGEN failed: %s\n", numbers[1],
                arcs >= -4 ? faults[-arcs - 1] : "no reason given");
        return 1;
    }
    if (solve_netgen(parms, arcs, arrays_, arraye_, arrayu_, arrayc_, arrayb_, NULL, NULL, NULL, &result) != 0) {
        fprintf(stderr, "problem %ld: %s\n", numbers[1], dnepsa_last_message());
        return 1;
    }
    printf("problem %ld: %ld nodes, %ld arcs, %ld pivots, cost %s\n",
        numbers[1], (long)parms[0], (long)arcs, (long)result.pivots, result.cost_text);
    return 0;
}

static int usage(void)
{
    fprintf(stderr, "give 15 whole numbers: the seed, a problem number and NETGEN's 13 parameters\n");
    return 1;
}

int main(int argc, char **argv)
{
    long numbers[NUMBERS];
    int count = 0, failed = 0;
    char *end;

    if (argc > 1) {
        for (; count < NUMBERS && argc == 1 + NUMBERS; count++) {
            numbers[count] = strtol(argv[1 + count], &end, 10);
            if (end == argv[1 + count] || *end != '\0')
                return usage();
        }
        return count == NUMBERS ? generate_and_solve(numbers) : usage();
    }
    while (scanf("%ld", &numbers[count]) == 1) {
        if (count < 2 && numbers[count] <= 0)
            return failed;
        count = (count + 1) % NUMBERS;
        if (count == 0)
            failed |= generate_and_solve(numbers);
    }
    return count == 0 && feof(stdin) ? failed : usage();
}
