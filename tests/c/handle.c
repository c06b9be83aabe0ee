/* Handles. It runs in a folder that holds the test cases, and depots.min.gz. */
#include "check.h"

static int32_t meddle(void *solver, int64_t pivots, double fraction, double seconds)
{
    (void)pivots, (void)fraction, (void)seconds;
    FAILS(dnepsa_set_cost(solver, 0, 9), DNEPSA_ERROR_STATE, "middle of a solve");
    CHECK(dnepsa_solve(solver, NULL, NULL) == DNEPSA_ERROR_STATE);
    dnepsa_destroy(solver);
    solve_path(5, 1);
    return 0;
}

static void solve_change_and_solve_again(dnepsa_solver *solver)
{
    dnepsa_options options = DNEPSA_OPTIONS_INIT;
    dnepsa_result result = DNEPSA_RESULT_INIT;
    int64_t values[5];
    int32_t tail[5], head[5];
    CHECK(dnepsa_load(solver, SMALL) == DNEPSA_OK && dnepsa_node_count(solver) == 3 && dnepsa_arc_count(solver) == 3);
    FAILS(dnepsa_get_flows(solver, values), DNEPSA_ERROR_STATE, "not been solved");
    options.progress = meddle, options.user_data = solver;
    CHECK(dnepsa_solve(solver, &options, NULL) == DNEPSA_OPTIMAL);
    CHECK(dnepsa_get_result(solver, &result) == DNEPSA_OK && result.cost == 16 && result.pivots > 0);
    CHECK(dnepsa_get_flows(solver, values) == DNEPSA_OK && values[0] == 3 && values[2] == 2);
    CHECK(dnepsa_get_potentials(solver, values) == DNEPSA_OK && values[0] - values[2] == 5);
    CHECK(dnepsa_get_reduced_costs(solver, values) == DNEPSA_OK && values[0] == -3 && values[1] == 0 && values[2] == 0);
    FAILS(dnepsa_get_proof(solver, tail), DNEPSA_ERROR_STATE, "optimal");
    FAILS(dnepsa_get_flows(solver, NULL), DNEPSA_ERROR_ARGUMENT, "flow is NULL");
    CHECK(dnepsa_solve(solver, NULL, &result) == DNEPSA_OPTIMAL && result.pivots == 0);
    options.progress = NULL, options.cold_start = 1;
    CHECK(dnepsa_solve(solver, &options, &result) == DNEPSA_OPTIMAL && result.pivots > 0);

    CHECK(dnepsa_set_cost(solver, 2, 7) == DNEPSA_OK);
    FAILS(dnepsa_get_flows(solver, values), DNEPSA_ERROR_STATE, "changed");
    CHECK(dnepsa_solve(solver, NULL, &result) == DNEPSA_OPTIMAL && result.cost == 20);
    CHECK(dnepsa_set_bounds(solver, 2, 0, 1) == DNEPSA_OK && dnepsa_solve(solver, NULL, &result) == DNEPSA_INFEASIBLE);
    CHECK(result.shortfall == 1 && result.proof_count == 1 && dnepsa_get_proof(solver, tail) == DNEPSA_OK &&
          tail[0] == 0);
    FAILS(dnepsa_get_flows(solver, values), DNEPSA_ERROR_STATE, "infeasible");
    FAILS(dnepsa_get_potentials(solver, values), DNEPSA_ERROR_STATE, "infeasible");
    options.supply_rule = DNEPSA_SHIP_MOST;
    CHECK(dnepsa_solve(solver, &options, &result) == DNEPSA_OPTIMAL && result.cost == 13);
    CHECK(dnepsa_get_leftovers(solver, values) == DNEPSA_OK && values[0] == 1 && values[1] == 0 && values[2] == -1);
    CHECK(dnepsa_add_node(solver) == 3 && dnepsa_add_arc(solver, 0, 3, 0, 9, 1) == 3 &&
          dnepsa_add_arc(solver, 3, 2, 0, 9, 2) == 4);
    CHECK(dnepsa_solve(solver, NULL, &result) == DNEPSA_OPTIMAL && result.cost == 12);
    CHECK(dnepsa_get_arcs(solver, tail, head) == DNEPSA_OK && tail[4] == 3 && head[4] == 2);
}

static void failed_calls_change_nothing(dnepsa_solver *solver)
{
    dnepsa_result result = DNEPSA_RESULT_INIT;
    CHECK(dnepsa_load(solver, SMALL) == DNEPSA_OK);
    FAILS(dnepsa_load(solver, 2, 3, TAIL, HEAD, NULL, UPPER, COST, SUPPLY), DNEPSA_ERROR_ARGUMENT, "head[1] is 2");
    FAILS(dnepsa_load(solver, 3, 3, TAIL, HEAD, COST, SUPPLY, COST, SUPPLY), DNEPSA_ERROR_ARGUMENT, "lower[1] is 1");
    FAILS(dnepsa_load_dimacs(solver, "absent.min"), DNEPSA_ERROR_FILE, "absent.min: no such file");
    FAILS(dnepsa_load_dimacs(solver, "truncated.min"), DNEPSA_ERROR_FORMAT, "truncated.min:2:");
    FAILS(dnepsa_load_dimacs(solver, NULL), DNEPSA_ERROR_ARGUMENT, "path is NULL");
    FAILS(dnepsa_add_arc(solver, 0, 3, 0, 1, 1), DNEPSA_ERROR_ARGUMENT, "head[3] is 3");
    FAILS(dnepsa_set_bounds(solver, 1, 2, 1), DNEPSA_ERROR_ARGUMENT, "lower[1]");
    FAILS(dnepsa_set_supply(solver, -1, 1), DNEPSA_ERROR_ARGUMENT, "no node -1");
    FAILS(dnepsa_set_cost(solver, 3, 1), DNEPSA_ERROR_ARGUMENT, "no arc 3");
    FAILS(dnepsa_set_cost_real(solver, 2, NAN), DNEPSA_ERROR_ARGUMENT, "cost[2] is NaN");
    CHECK(dnepsa_solve(solver, NULL, &result) == DNEPSA_OPTIMAL && result.cost == 16);
    FAILS(dnepsa_solve(NULL, NULL, &result), DNEPSA_ERROR_ARGUMENT, "solver is NULL");
    CHECK(dnepsa_node_count(NULL) == DNEPSA_ERROR_ARGUMENT);
    dnepsa_destroy(NULL);
}

static void files(dnepsa_solver *solver)
{
    dnepsa_result result = DNEPSA_RESULT_INIT;
    int32_t cycle[2];
    CHECK(dnepsa_load_dimacs(solver, "depots.min.gz") == DNEPSA_OK && dnepsa_solve(solver, NULL, &result) == 0 &&
          result.cost == 128);
    CHECK(dnepsa_load_dimacs(solver, "total-past-int64.min") == DNEPSA_OK && dnepsa_solve(solver, NULL, &result) == 0);
    CHECK(!result.cost_fits && result.cost_real == 8e33 &&
          !strcmp(result.cost_text, "8000000000000000000000000000000000"));
    CHECK(dnepsa_load_dimacs(solver, "unbounded.min") == DNEPSA_OK &&
          dnepsa_solve(solver, NULL, &result) == DNEPSA_UNBOUNDED);
    CHECK(result.proof_count == 2 && dnepsa_get_proof(solver, cycle) == DNEPSA_OK && cycle[0] * cycle[1] == 2);
}

static void stream_of_problems(dnepsa_solver *solver)
{
    dnepsa_result result = DNEPSA_RESULT_INIT;
    CHECK(dnepsa_next_problem(solver) == DNEPSA_ERROR_STATE);
    FAILS(dnepsa_open_dimacs(solver, "absent.min"), DNEPSA_ERROR_FILE, "no such file");
    CHECK(dnepsa_open_dimacs(solver, "three.min") == DNEPSA_OK);
    CHECK(dnepsa_next_problem(solver) == 1 && dnepsa_solve(solver, NULL, &result) == 0 && result.cost == 7);
    FAILS(dnepsa_next_problem(solver), DNEPSA_ERROR_FORMAT, "three.min:5:");
    CHECK(dnepsa_next_problem(solver) == 1 && dnepsa_solve(solver, NULL, &result) == 0 && result.cost == 9);
    CHECK(dnepsa_next_problem(solver) == 0);
}

static void real_numbers(dnepsa_solver *solver)
{
    dnepsa_result result = DNEPSA_RESULT_INIT;
    int64_t whole[4];
    double real[4];
    CHECK(dnepsa_load_real(solver, 3, 3, TAIL, HEAD, NULL, (double[]){0.3, 1, INFINITY}, (double[]){0.1, 0.1, 0.5},
                           (double[]){0.5, 0, -0.5}) == 0);
    CHECK(dnepsa_solve(solver, NULL, &result) == DNEPSA_OPTIMAL && !strcmp(result.cost_text, "0.16") &&
          result.error_bound == 0);
    CHECK(dnepsa_get_flows_real(solver, real) == DNEPSA_OK && real[0] == 0.3 && real[2] == 0.2);
    CHECK(dnepsa_get_reduced_costs_real(solver, real) == DNEPSA_OK && real[0] == -0.3);
    CHECK(dnepsa_get_potentials_real(solver, real) == DNEPSA_OK && fabs(real[0] - real[2] - 0.5) < 1e-15);
    CHECK(dnepsa_get_leftovers_real(solver, real) == DNEPSA_OK && real[0] == 0);
    FAILS(dnepsa_get_flows(solver, whole), DNEPSA_ERROR_RANGE, "flow[0] is 0.3");
    CHECK(dnepsa_set_supply_real(solver, 0, 0.75) == 0 && dnepsa_set_supply_real(solver, 2, -0.75) == 0);
    CHECK(dnepsa_set_bounds_real(solver, 2, 0.1, 0.2) == 0 && dnepsa_set_cost_real(solver, 0, 0.15) == 0);
    CHECK(dnepsa_add_arc_real(solver, 0, 2, 0, INFINITY, 1.5) == 3);
    CHECK(dnepsa_solve(solver, NULL, &result) == DNEPSA_OPTIMAL && !strcmp(result.cost_text, "0.55"));
}

static void questions(dnepsa_solver *solver)
{
    int32_t nodes, arcs, node[6], arc[4], start[3], paths, steps;
    int64_t value, amount[2], cost[2];
    CHECK(dnepsa_load(solver, 3, 3, (int32_t[]){0, 1, 0}, (int32_t[]){1, 2, 2}, NULL, (int64_t[]){9, 2, 3},
                      (int64_t[]){1, 1, 5}, (int64_t[]){0, 0, 0}) == 0);
    CHECK(dnepsa_solve(solver, NULL, NULL) == 0);
    FAILS(dnepsa_get_min_cut(solver, &nodes, node, &arcs, arc), DNEPSA_ERROR_STATE, "maximum flow");
    FAILS(dnepsa_set_terminals(solver, 1, (int32_t[]){2}, 1, (int32_t[]){2}), DNEPSA_ERROR_ARGUMENT,
          "both a source and a sink");
    CHECK(dnepsa_set_terminals(solver, 1, (int32_t[]){0}, 1, (int32_t[]){2}) == 0 &&
          dnepsa_solve(solver, NULL, NULL) == 0);
    CHECK(dnepsa_get_flow_value(solver, &value) == 0 && value == 5);
    CHECK(dnepsa_get_min_cut(solver, &nodes, node, &arcs, arc) == 0 && nodes == 2 && node[1] == 1 && arcs == 2 &&
          arc[0] == 1);
    CHECK(dnepsa_count_paths(solver, &paths, &steps) == 0 && paths == 2 && steps == 3);
    CHECK(dnepsa_get_paths(solver, start, node, arc, amount, cost) == 0 && start[1] == 2 && node[3] == 0 &&
          amount[1] == 3 && cost[0] + cost[1] == 19);
}

static void removals_and_single_values(dnepsa_solver *solver)
{
    int32_t changed[3];
    int64_t first, last;
    double real;
    CHECK(dnepsa_load(solver, SMALL) == DNEPSA_OK && dnepsa_solve(solver, NULL, NULL) == DNEPSA_OPTIMAL);
    CHECK(dnepsa_get_changed_arcs(solver, NULL) == 3 && dnepsa_get_changed_nodes(solver, changed) == 3);
    CHECK(dnepsa_set_cost(solver, 2, 6) == DNEPSA_OK && dnepsa_solve(solver, NULL, NULL) == DNEPSA_OPTIMAL);
    CHECK(dnepsa_get_changed_arcs(solver, changed) == 0);
    CHECK(dnepsa_get_potential(solver, 0, &first) == 0 && dnepsa_get_potential_real(solver, 2, &real) == 0);
    CHECK((double)first - real == 6);

    CHECK(dnepsa_remove_node(solver, 1) == DNEPSA_OK);
    FAILS(dnepsa_get_flow(solver, 0, &first), DNEPSA_ERROR_STATE, "changed");
    FAILS(dnepsa_remove_arc(solver, 0), DNEPSA_ERROR_ARGUMENT, "removed");
    CHECK(dnepsa_solve(solver, NULL, NULL) == DNEPSA_OPTIMAL && dnepsa_get_changed_arcs(solver, changed) == 3);
    CHECK(dnepsa_get_flow(solver, 2, &last) == 0 && last == 5 && dnepsa_get_flow_real(solver, 0, &real) == 0 && !real);
    FAILS(dnepsa_get_flow(solver, 3, &last), DNEPSA_ERROR_ARGUMENT, "arc");
    CHECK(dnepsa_add_node(solver) == 1 && dnepsa_add_arc(solver, 0, 1, 0, 1, 1) < 2 && dnepsa_arc_count(solver) == 3);
}

static void copies_and_files(dnepsa_solver *solver)
{
    const int32_t arcs[] = {0, 2};
    int64_t upper[2], cost[2], size = 1;
    double real;
    char bytes[1];
    CHECK(dnepsa_load(solver, SMALL) == DNEPSA_OK && dnepsa_set_cost_real(solver, 1, 0.1) == DNEPSA_OK);
    dnepsa_solver *copy = dnepsa_clone(solver);
    CHECK(dnepsa_save(solver, "model.dnepsa") == DNEPSA_OK && dnepsa_set_cost(solver, 0, 7) == DNEPSA_OK);
    CHECK(dnepsa_get_arc_values(copy, 2, arcs, NULL, upper, cost) == 0 && cost[0] == 1 && upper[1] == DNEPSA_UNLIMITED);
    FAILS(dnepsa_get_arc_values(copy, 1, HEAD, NULL, NULL, cost), DNEPSA_ERROR_RANGE, "cost[1] is 0.1");
    dnepsa_destroy(copy);

    FAILS(dnepsa_save_bytes(solver, bytes, &size), DNEPSA_ERROR_ARGUMENT, "needs");
    FAILS(dnepsa_load_saved(solver, "total-past-int64.min"), DNEPSA_ERROR_FORMAT, "not a saved network");
    FAILS(dnepsa_load_dimacs(solver, "model.dnepsa"), DNEPSA_ERROR_FORMAT, "saved network");
    CHECK(dnepsa_get_arc_values(solver, 1, arcs, NULL, NULL, cost) == 0 && cost[0] == 7);
    CHECK(dnepsa_load_saved(solver, "model.dnepsa") == DNEPSA_OK && remove("model.dnepsa") == 0);
    CHECK(dnepsa_get_arc_values_real(solver, 1, arcs, NULL, NULL, &real) == 0 && real == 1);
    CHECK(dnepsa_get_supplies(solver, 2, arcs, cost) == 0 && cost[1] == -5 && dnepsa_has_terminals(solver) == 0);
}

static void explanations(dnepsa_solver *solver)
{
    const int32_t arcs[] = {0, 2};
    int32_t crossing[3];
    uint8_t is_lower[3];
    int64_t least[2], most[2], cost;
    CHECK(dnepsa_load(solver, SMALL) == DNEPSA_OK && dnepsa_solve(solver, NULL, NULL) == DNEPSA_OPTIMAL);
    CHECK(dnepsa_get_cost_ranges(solver, 2, arcs, NULL, least, most) == DNEPSA_OK);
    CHECK(least[0] == -DNEPSA_UNLIMITED && most[0] == 4 && least[1] == 2 && most[1] == DNEPSA_UNLIMITED);
    CHECK(dnepsa_get_marginal_cost(solver, 0, 1, &cost) == 0 && cost == 4);
    CHECK(dnepsa_set_bounds(solver, 2, 0, 1) == DNEPSA_OK && dnepsa_solve(solver, NULL, NULL) == DNEPSA_INFEASIBLE);
    CHECK(dnepsa_get_cut_arcs(solver, crossing, is_lower) == 2 && crossing[0] == 0 && crossing[1] == 2 && !is_lower[0]);
    FAILS(dnepsa_get_marginal_cost(solver, 0, 1, &cost), DNEPSA_ERROR_STATE, "infeasible");
}

static void quadratic_costs_and_an_amount(dnepsa_solver *solver)
{
    const int32_t arc = 0;
    int64_t quadratic = 2;
    dnepsa_options options = DNEPSA_OPTIONS_INIT;
    dnepsa_result result = DNEPSA_RESULT_INIT;
    CHECK(dnepsa_load(solver, SMALL) == DNEPSA_OK && dnepsa_set_quadratics(solver, 1, &arc, &quadratic) == DNEPSA_OK);
    CHECK(dnepsa_solve(solver, NULL, &result) == DNEPSA_OPTIMAL && result.cost == 24);
    options.has_amount = 1, options.amount = 2;
    FAILS(dnepsa_solve(solver, &options, NULL), DNEPSA_ERROR_ARGUMENT, "ships the most");
    options.supply_rule = DNEPSA_SHIP_MOST;
    CHECK(dnepsa_solve(solver, &options, &result) == DNEPSA_OPTIMAL && result.cost == 9);
}

int main(void)
{
    dnepsa_solver *solver = dnepsa_create();
    solve_change_and_solve_again(solver);
    failed_calls_change_nothing(solver);
    files(solver);
    stream_of_problems(solver);
    real_numbers(solver);
    questions(solver);
    removals_and_single_values(solver);
    copies_and_files(solver);
    explanations(solver);
    quadratic_costs_and_an_amount(solver);
    dnepsa_destroy(solver);
    return 0;
}
