/* Tries every edit with each of its allocations refused in turn. One that fails must leave the handle as it was. */
#include "check.h"
#include <errno.h>

enum { NODES = 64, ARCS = 256 };

extern void *__libc_memalign(size_t alignment, size_t size);

/* So many more allocations succeed, and all later ones fail. Negative for no limit. */
static long allowed = -1;

void *aligned_alloc(size_t alignment, size_t size)
{
    if (allowed == 0)
        return errno = ENOMEM, NULL;
    allowed -= allowed > 0;
    return __libc_memalign(alignment, size);
}

static int32_t all[ARCS];
static int64_t ones[ARCS];
static double halves[ARCS], large[ARCS];
static char saved[1 << 14];
static int64_t saved_size = sizeof saved;

static int32_t edit(dnepsa_solver *solver, int kind)
{
    switch (kind) {
    case 0: return dnepsa_add_node(solver);
    case 1: return dnepsa_add_arc(solver, 0, NODES - 1, 1, 2, -5);
    case 2: return dnepsa_add_arc_real(solver, 0, NODES - 1, 0.5, 2.5, -0.5);
    case 3: return dnepsa_remove_node(solver, 0);
    case 4: return dnepsa_remove_arc(solver, 1);
    case 5: return dnepsa_set_supply(solver, 0, 3);
    case 6: return dnepsa_set_supply_real(solver, 0, 2.5);
    case 7: return dnepsa_set_cost(solver, 1, -9);
    case 8: return dnepsa_set_cost_real(solver, 1, -0.5);
    case 9: return dnepsa_set_bounds(solver, 1, 1, 2);
    case 10: return dnepsa_set_bounds_real(solver, 1, 0.5, 1.5);
    case 11: return dnepsa_set_terminals(solver, 1, all, 1, all + 9);
    case 12: return dnepsa_set_supplies(solver, NODES, all, ones);
    case 13: return dnepsa_set_supplies_real(solver, NODES, all, halves);
    case 14: return dnepsa_set_arcs(solver, ARCS - 1, all, ones, NULL, ones);
    case 15: return dnepsa_set_arcs_real(solver, ARCS - 1, all, halves, large, halves);
    case 16: return dnepsa_load(solver, SMALL);
    case 17: return dnepsa_load_real(solver, 3, 3, TAIL, HEAD, halves, large, halves, halves);
    case 18: return dnepsa_set_quadratics(solver, ARCS - 1, all, ones);
    case 19: return dnepsa_set_quadratics_real(solver, ARCS - 1, all, halves);
    case 20: return dnepsa_load_bytes(solver, saved, saved_size);
    default: return dnepsa_load_dimacs(solver, "total-past-int64.min");
    }
}

/* A ring with chords. Variant 1 has real supplies, and variant 2 a removed arc. */
static dnepsa_solver *make(int variant)
{
    int32_t tail[ARCS], head[ARCS];
    int64_t upper[ARCS], cost[ARCS], supply[NODES] = {[0] = 8, [9] = -8};
    for (int arc = 0; arc < ARCS; arc++) {
        tail[arc] = arc % NODES, head[arc] = (arc + 1 + arc / NODES) % NODES;
        upper[arc] = 3 + arc % 4, cost[arc] = 1 + arc * 7 % 10;
    }
    dnepsa_solver *solver = dnepsa_create();
    CHECK(dnepsa_load(solver, NODES, ARCS, tail, head, NULL, upper, cost, supply) == DNEPSA_OK);
    CHECK(variant != 1 || dnepsa_set_supplies_real(solver, 2, all + 4, (double[]){0.5, -0.5}) == DNEPSA_OK);
    CHECK(variant != 2 || dnepsa_remove_arc(solver, ARCS - 1) == DNEPSA_OK);
    CHECK(dnepsa_solve(solver, NULL, NULL) == DNEPSA_OPTIMAL);
    return solver;
}

static void check_alike(dnepsa_solver *first, dnepsa_solver *second)
{
    dnepsa_options cold = DNEPSA_OPTIONS_INIT;
    dnepsa_result one = DNEPSA_RESULT_INIT, other = DNEPSA_RESULT_INIT;
    cold.cold_start = 1;
    CHECK(dnepsa_node_count(first) == dnepsa_node_count(second) && dnepsa_arc_count(first) == dnepsa_arc_count(second));
    CHECK(dnepsa_solve(first, NULL, &one) == dnepsa_solve(second, &cold, &other));
    CHECK(strcmp(one.cost_text, other.cost_text) == 0);
}

/* Returns whether the edit failed. */
static int try_edit(int variant, int kind, long allocations)
{
    double flow[ARCS];
    dnepsa_solver *solver = make(variant), *twin = make(variant);
    dnepsa_release_memory();
    allowed = allocations;
    int32_t status = edit(solver, kind);
    allowed = -1;
    if (status < 0) {
        CHECK(status == DNEPSA_ERROR_MEMORY);
        CHECK(dnepsa_get_flows_real(solver, flow) == DNEPSA_OK);
        check_alike(solver, twin);
    }
    CHECK((status < 0 ? edit(solver, kind) : status) == edit(twin, kind));
    check_alike(solver, twin);
    dnepsa_destroy(solver);
    dnepsa_destroy(twin);
    return status < 0;
}

static void bad_arguments_change_nothing(void)
{
    int64_t flow[ARCS];
    dnepsa_options bad = DNEPSA_OPTIONS_INIT;
    dnepsa_solver *solver = make(0), *twin = make(0);
    bad.supply_rule = 99;
    FAILS(dnepsa_set_arcs(solver, 2, (int32_t[]){0, ARCS}, NULL, NULL, ones), DNEPSA_ERROR_ARGUMENT, "no arc 256");
    FAILS(dnepsa_set_arcs(solver, 2, all, (int64_t[]){1, 99}, NULL, NULL), DNEPSA_ERROR_ARGUMENT, "lower[1] is 99");
    FAILS(dnepsa_set_supplies_real(solver, 2, all, (double[]){1, NAN}), DNEPSA_ERROR_ARGUMENT, "NaN");
    FAILS(dnepsa_solve(solver, &bad, NULL), DNEPSA_ERROR_ARGUMENT, "supply rule");
    CHECK(dnepsa_get_flows(solver, flow) == DNEPSA_OK);
    check_alike(solver, twin);
}

int main(void)
{
    for (int i = 0; i < ARCS; i++)
        all[i] = i, ones[i] = 1, halves[i] = 0.5, large[i] = 9.5;
    CHECK(dnepsa_save_bytes(make(2), saved, &saved_size) == DNEPSA_OK);
    for (int kind = 0; kind <= 21; kind++) {
        int refusals = 0;
        for (int variant = 0; variant < 3; variant++)
            for (long allocations = 0; try_edit(variant, kind, allocations); allocations++)
                refusals++;
        CHECK(refusals > 0);
    }
    bad_arguments_change_nothing();
    return 0;
}
