/* What the C tests share. A failed check prints its place and ends the program. */
#ifndef CHECK_H
#define CHECK_H

#define _GNU_SOURCE
#include <dnepsa.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHECK(condition) \
    ((condition) ? (void)0 : (fprintf(stderr, "%s:%d: failed: %s\n", __FILE__, __LINE__, #condition), exit(1)))

/* The call returns the code, and the message has the words. */
#define FAILS(call, code, words)                                                                                       \
    (CHECK((call) == (code)),                                                                                          \
     strstr(dnepsa_last_message(), words)                                                                              \
         ? (void)0                                                                                                     \
         : (fprintf(stderr, "%s:%d: message: %s\n", __FILE__, __LINE__, dnepsa_last_message()), exit(1)))

/* The optimum is 16, with the flows 3, 3 and 2. The arrays are in read-only memory, so a write to one would crash. */
static const int32_t TAIL[] = {0, 1, 0}, HEAD[] = {1, 2, 2};
static const int64_t UPPER[] = {3, 4, DNEPSA_UNLIMITED}, COST[] = {1, 1, 5}, SUPPLY[] = {5, 0, -5};
#define SMALL 3, 3, TAIL, HEAD, NULL, UPPER, COST, SUPPLY

/* Loads a path from a source to a sink, and returns its optimum. */
static inline int64_t load_path(dnepsa_solver *solver, int32_t nodes, int64_t cost)
{
    CHECK(dnepsa_load(solver, 0, 0, NULL, NULL, NULL, NULL, NULL, NULL) == DNEPSA_OK);
    for (int32_t node = 0; node < nodes; node++) {
        CHECK(dnepsa_add_node(solver) == node);
        CHECK(dnepsa_set_supply(solver, node, (node == 0) - (node == nodes - 1)) == DNEPSA_OK);
        CHECK(node == 0 || dnepsa_add_arc(solver, node - 1, node, 0, DNEPSA_UNLIMITED, cost) == node - 1);
    }
    return cost * (nodes - 1);
}

static inline void solve_path(int32_t nodes, int64_t cost)
{
    dnepsa_result result = DNEPSA_RESULT_INIT;
    dnepsa_solver *solver = dnepsa_create();
    int64_t optimum = load_path(solver, nodes, cost);
    CHECK(dnepsa_solve(solver, NULL, &result) == DNEPSA_OPTIMAL && result.cost == optimum);
    dnepsa_destroy(solver);
}

#endif
