/* The calls that solve arrays at once. */
#include "check.h"

static int32_t count_and_stop(void *calls, int64_t pivots, double fraction, double seconds)
{
    CHECK(pivots >= 0 && fraction >= 0 && fraction <= 1 && seconds >= 0);
    return ++*(int *)calls;
}

static void outcomes(void)
{
    int64_t flow[3], w[3];
    dnepsa_result result = DNEPSA_RESULT_INIT;
    CHECK(dnepsa_min_cost_flow(SMALL, NULL, flow, w, &result) == DNEPSA_OPTIMAL);
    CHECK(flow[0] == 3 && flow[1] == 3 && flow[2] == 2 && w[0] - w[2] == 5 && w[1] - w[2] == 1);
    CHECK(result.cost_fits && result.cost == 16 && result.cost_real == 16 && !strcmp(result.cost_text, "16"));
    CHECK(result.pivots > 0 && result.algorithm == DNEPSA_ALGORITHM_DNEPSA);
    CHECK(dnepsa_min_cost_flow(3, 3, TAIL, HEAD, NULL, NULL, COST, SUPPLY, NULL, flow, NULL, NULL) == 0 &&
          flow[0] == 5);
    CHECK(dnepsa_min_cost_flow(3, 3, TAIL, HEAD, (int64_t[]){0, -2, 4}, UPPER, COST, SUPPLY, NULL, flow, NULL, NULL) ==
              0 &&
          flow[2] == 4);
    CHECK(dnepsa_min_cost_flow(0, 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, &result) == 0 &&
          result.cost == 0);

    FAILS(dnepsa_min_cost_flow(3, 2, TAIL, HEAD, NULL, UPPER, COST, SUPPLY, NULL, flow, w, &result), DNEPSA_INFEASIBLE,
          "node 0 must send out 2");
    CHECK(result.status == DNEPSA_INFEASIBLE && result.infeasibility == DNEPSA_TRAPPED_SUPPLY &&
          result.shortfall == 2 && !result.cost_text[0]);
    FAILS(dnepsa_min_cost_flow(2, 1, TAIL, HEAD, NULL, NULL, COST, SUPPLY, NULL, flow, w, NULL), DNEPSA_INFEASIBLE,
          "DNEPSA_SUPPLY_AT_MOST");
    FAILS(dnepsa_min_cost_flow(1, 1, TAIL, TAIL, NULL, NULL, (int64_t[]){-1}, SUPPLY + 1, NULL, flow, w, NULL),
          DNEPSA_UNBOUNDED, "0 -> 0");
}

static void past_64_bits(void)
{
    const int64_t most = INT64_MAX;
    const int32_t tail[] = {0, 1, 2}, head[] = {1, 2, 3};
    int64_t flow[3], w[4];
    dnepsa_result result = DNEPSA_RESULT_INIT;
    FAILS(dnepsa_min_cost_flow(4, 3, tail, head, NULL, NULL, ((int64_t[]){most, most, most}),
                               ((int64_t[]){2, 0, 0, -2}), NULL, flow, w, &result),
          DNEPSA_ERROR_RANGE, "potential[0]");
    CHECK(flow[2] == 2 && !result.cost_fits && !strcmp(result.cost_text, "55340232221128654842"));
    FAILS(dnepsa_min_cost_flow(4, 3, tail, head, NULL, NULL, COST, ((int64_t[]){most, most, -most, -most}), NULL, flow,
                               NULL, NULL),
          DNEPSA_ERROR_RANGE, "flow[1] is 18446744073709551614");
}

static void options(void)
{
    const dnepsa_options defaults = DNEPSA_OPTIONS_INIT;
    dnepsa_options o = defaults;
    dnepsa_result result = DNEPSA_RESULT_INIT;
    int64_t flow[3];
    int calls = 0;
    for (o.algorithm = DNEPSA_ALGORITHM_DNEPSA; o.algorithm <= DNEPSA_ALGORITHM_COST_SCALING; o.algorithm++)
        CHECK(dnepsa_min_cost_flow(SMALL, &o, flow, NULL, &result) == 0 && result.cost == 16 &&
              result.algorithm == o.algorithm);
    o.algorithm = 9;
    FAILS(dnepsa_min_cost_flow(SMALL, &o, flow, NULL, NULL), DNEPSA_ERROR_ARGUMENT, "options->algorithm is 9");

    o = defaults, o.pivot_limit = 1;
    FAILS(dnepsa_min_cost_flow(SMALL, &o, flow, NULL, &result), DNEPSA_LIMIT, "pivot limit");
    CHECK(result.stop_reason == DNEPSA_PIVOT_LIMIT && result.pivots == 1 && !result.cost_fits);
    o = defaults, o.progress = count_and_stop, o.user_data = &calls;
    CHECK(dnepsa_min_cost_flow(SMALL, &o, flow, NULL, &result) == DNEPSA_LIMIT &&
          result.stop_reason == DNEPSA_CANCELLED && calls == 1);
    o = defaults, o.time_limit = 1e-9;
    CHECK(dnepsa_min_cost_flow(SMALL, &o, flow, NULL, &result) == DNEPSA_LIMIT &&
          result.stop_reason == DNEPSA_TIME_LIMIT);
    o.time_limit = NAN;
    FAILS(dnepsa_min_cost_flow(SMALL, &o, flow, NULL, NULL), DNEPSA_ERROR_ARGUMENT, "time_limit");
    o = defaults, o.start_potential = (int64_t[]){INT64_MAX, 7, INT64_MIN};
    CHECK(dnepsa_min_cost_flow(SMALL, &o, flow, NULL, &result) == 0 && result.cost == 16);
    o = defaults, o.algorithm = DNEPSA_ALGORITHM_TEXTBOOK, o.start_tree = (int32_t[]){0, 2}, o.start_tree_count = 2;
    FAILS(dnepsa_min_cost_flow(3, 3, TAIL, HEAD, NULL, NULL, COST, SUPPLY, &o, flow, NULL, NULL), DNEPSA_ERROR_ARGUMENT,
          "not dual feasible: arc 1");
}

static void structs_that_grew(void)
{
    struct { dnepsa_options known; int64_t later; } o = {DNEPSA_OPTIONS_INIT, 0};
    struct { dnepsa_result known; int64_t later; } r = {DNEPSA_RESULT_INIT, 9};
    int64_t flow[3];
    o.known.size = sizeof o, r.known.size = sizeof r;
    CHECK(dnepsa_min_cost_flow(SMALL, &o.known, flow, NULL, &r.known) == 0 && r.known.cost == 16 && r.later == 0);
    o.later = 1;
    FAILS(dnepsa_min_cost_flow(SMALL, &o.known, flow, NULL, NULL), DNEPSA_ERROR_ARGUMENT, "this version");
    o.known.size = r.known.size = 0;
    FAILS(dnepsa_min_cost_flow(SMALL, &o.known, flow, NULL, NULL), DNEPSA_ERROR_ARGUMENT, "options->size");
    FAILS(dnepsa_min_cost_flow(SMALL, NULL, flow, NULL, &r.known), DNEPSA_ERROR_ARGUMENT, "result->size");
}

static void bad_arguments(void)
{
    int64_t flow[3];
    dnepsa_result result = DNEPSA_RESULT_INIT;
#define BAD(words, ...)                                                                                                \
    FAILS(dnepsa_min_cost_flow(__VA_ARGS__, NULL, flow, NULL, &result), DNEPSA_ERROR_ARGUMENT, words)
    BAD("node_count is -1", -1, 3, TAIL, HEAD, NULL, UPPER, COST, SUPPLY);
    BAD("arc_count is -3", 3, -3, TAIL, HEAD, NULL, UPPER, COST, SUPPLY);
    BAD("too many", 3, INT32_MAX, TAIL, HEAD, NULL, UPPER, COST, SUPPLY);
    BAD("tail is NULL", 3, 3, NULL, HEAD, NULL, UPPER, COST, SUPPLY);
    BAD("head is NULL", 3, 3, TAIL, NULL, NULL, UPPER, COST, SUPPLY);
    BAD("cost is NULL", 3, 3, TAIL, HEAD, NULL, UPPER, NULL, SUPPLY);
    BAD("supply is NULL", 3, 3, TAIL, HEAD, NULL, UPPER, COST, NULL);
    BAD("head[1] is 2, but the nodes are 0 to 1", 2, 3, TAIL, HEAD, NULL, UPPER, COST, SUPPLY);
    BAD("tail[2] is -1", 3, 3, ((int32_t[]){0, 1, -1}), HEAD, NULL, UPPER, COST, SUPPLY);
    BAD("lower[1] is 5, which is above upper[1], 4", 3, 3, TAIL, HEAD, ((int64_t[]){0, 5, 0}), UPPER, COST, SUPPLY);
    BAD("overlaps", 3, 3, TAIL, HEAD, NULL, UPPER, flow, SUPPLY);
    CHECK(result.status == DNEPSA_ERROR_ARGUMENT);
    FAILS(dnepsa_min_cost_flow(SMALL, NULL, NULL, NULL, NULL), DNEPSA_ERROR_ARGUMENT, "flow is NULL");
}

static void real_numbers(void)
{
    const double upper[] = {0.25, 1, INFINITY}, cost[] = {0.1, 0.2, 0.9}, supply[] = {1, -1.0 / 3, -2.0 / 3};
    double flow[3], w[3];
    dnepsa_result result = DNEPSA_RESULT_INIT;
    CHECK(dnepsa_min_cost_flow_real(3, 3, TAIL, HEAD, NULL, NULL, cost, supply, NULL, flow, w, &result) == 0);
    CHECK(fabs(result.cost_real - (0.1 + 0.4 / 3)) < 1e-15 && !result.cost_fits && result.round_off > 0 &&
          result.error_bound < 1e-15);
    CHECK(fabs(flow[1] - 2.0 / 3) < 1e-15 && fabs(w[0] - w[2] - 0.3) < 1e-15);
    CHECK(dnepsa_min_cost_flow_real(3, 3, TAIL, HEAD, NULL, upper, cost, supply, NULL, flow, w, &result) ==
          DNEPSA_INFEASIBLE);
    CHECK(!result.shortfall_fits && fabs(result.shortfall_real - 1.0 / 12) < 1e-15);
    FAILS(dnepsa_min_cost_flow_real(3, 3, TAIL, HEAD, NULL, NULL, ((double[]){1, NAN, 1}), supply, NULL, flow, w, NULL),
          DNEPSA_ERROR_ARGUMENT, "cost[1] is NaN");
    CHECK(dnepsa_min_cost_flow_real(3, 3, TAIL, HEAD, ((double[]){-1e300, 0, 0}), NULL, cost, supply, NULL, flow, w,
                                    NULL) == DNEPSA_OPTIMAL);
    CHECK(fabs(flow[1] - 2.0 / 3) < 1e-15);
}

static void netgen_arrays(void)
{
    static const unsigned long from[] = {1, 2, 1}, to[] = {2, 3, 3};
    static const long capacity[] = {3, 4, 5}, cost[] = {1, 1, 5}, supply[] = {5, 0, -5};
    static const uint32_t from32[] = {1, 2, 1}, to32[] = {2, 3, 3};
    static const int32_t capacity32[] = {3, 4, 5}, cost32[] = {-1, 1, 5}, supply32[] = {5, 0, -5};
    int64_t flow[3], w[3];
    dnepsa_result result = DNEPSA_RESULT_INIT;
    CHECK(dnepsa_netgen(3, 3, from, to, capacity, cost, supply, NULL, flow, w, &result) == 0 && result.cost == 16 &&
          flow[2] == 2 && w[0] - w[2] == 5);
    CHECK(dnepsa_netgen32(3, 3, from32, to32, capacity32, cost32, supply32, NULL, NULL, NULL, &result) == 0 &&
          result.cost == 10);
    FAILS(dnepsa_netgen(2, 3, from, to, capacity, cost, supply, NULL, NULL, NULL, NULL), DNEPSA_ERROR_ARGUMENT,
          "to[1] is 3, but the nodes are 1 to 2");
    FAILS(dnepsa_netgen(3, -2, from, to, capacity, cost, supply, NULL, NULL, NULL, NULL), DNEPSA_ERROR_ARGUMENT,
          "arc_count is -2");
    FAILS(dnepsa_netgen(3, 2, from, to, capacity, cost, supply, NULL, NULL, NULL, NULL), DNEPSA_INFEASIBLE,
          "node 1 must");
}

static void matrices(void)
{
    /* Two rows of three, four elements apart. */
    static const int64_t cost[] = {4, 1, 3, -99, 2, DNEPSA_FORBIDDEN, 5};
    static const double real[] = {0.4, 0.1, 0.3, NAN, 0.2, INFINITY, 0.5};
    int32_t count, row[5], column[5], partner[2];
    int64_t amount[5], u[2], v[3];
    double mass[5], real_u[2], real_v[3];
    dnepsa_result result = DNEPSA_RESULT_INIT;
    CHECK(dnepsa_transport(2, 3, cost, 4, (int64_t[]){3, 3}, (int64_t[]){2, 2, 2}, NULL, &count, row, column, amount, u,
                           v, &result) == 0);
    CHECK(result.cost == 14 && count == 4 && row[0] == 0 && column[0] == 1 && amount[0] == 2);
    CHECK(3 * (u[0] + u[1]) + 2 * (v[0] + v[1] + v[2]) == 14);
    CHECK(dnepsa_transport_real(2, 3, real, 4, (double[]){0.5, 0.5}, (double[]){1.0 / 3, 1.0 / 3, 1.0 / 3}, NULL,
                                &count, row, column, mass, real_u, real_v, &result) == 0);
    CHECK(fabs(result.cost_real - 1.4 / 6) < 1e-15 && count == 4 && fabs(real_u[0] + real_v[1] - 0.1) < 1e-15);
    CHECK(dnepsa_assign(2, 3, cost, 4, NULL, partner, NULL, NULL, &result) == 0 && result.cost == 3 &&
          partner[0] == 1 && partner[1] == 0);
    CHECK(dnepsa_assign_real(2, 1, real, 4, NULL, partner, real_u, real_v, NULL) == 0 && partner[0] == -1 &&
          partner[1] == 0);
    FAILS(dnepsa_assign(2, 3, cost, 2, NULL, partner, NULL, NULL, NULL), DNEPSA_ERROR_ARGUMENT, "stride is 2");
    FAILS(dnepsa_assign_real(1, 4, real, 4, NULL, partner, NULL, NULL, NULL), DNEPSA_ERROR_ARGUMENT,
          "cost[0, 3] is NaN");
    FAILS(dnepsa_transport(2, 3, cost, 4, ((int64_t[]){3, -3}), SUPPLY, NULL, &count, row, column, amount, u, v, NULL),
          DNEPSA_ERROR_ARGUMENT, "supply[1] is -3");

    dnepsa_options most = DNEPSA_OPTIONS_INIT;
    most.maximize = 1;
    CHECK(dnepsa_assign_float(2, 2, (float[]){1, 9, 8, 6.5f}, 2, &most, partner, NULL, NULL, &result) == 0 &&
          result.cost == 17);
    most.size = 72; /* release 1.0's struct, which ends before maximize */
    CHECK(dnepsa_assign_float(2, 2, (float[]){1, 9, 8, 6.5f}, 2, &most, partner, NULL, NULL, &result) == 0 &&
          result.cost_real == 7.5);
    CHECK(dnepsa_transport_points(2, 2, 2, (double[]){0, 0, 9, 9}, (double[]){9, 8, 3, 4}, DNEPSA_EUCLIDEAN, NULL, NULL,
                                  NULL, &count, row, column, mass, real_u, real_v, &result) == 0 &&
          result.cost == 3 && count == 2 && column[0] == 1);
}

static void maximum_flows(void)
{
    const int32_t source[] = {0}, sink[] = {2}, absent[] = {3};
    const int64_t capacity[] = {5, 4, 2};
    dnepsa_result result = DNEPSA_RESULT_INIT;
    uint8_t side[3];
    int64_t flow[3];
    double real_flow[3];

    CHECK(dnepsa_max_flow(3, 3, TAIL, HEAD, capacity, 1, source, 1, sink, NULL, side, flow, &result) == DNEPSA_OPTIMAL);
    CHECK(result.cost == 6 && result.algorithm == DNEPSA_ALGORITHM_MAX_FLOW);
    CHECK(flow[0] == 4 && flow[1] == 4 && flow[2] == 2 && side[0] == 1 && side[1] == 1 && side[2] == 0);
    CHECK(dnepsa_max_flow_real(3, 3, TAIL, HEAD, (double[]){0.25, INFINITY, 1.5}, 1, source, 1, sink, NULL, side,
                               real_flow, &result) == DNEPSA_OPTIMAL);
    CHECK(result.cost_real == 1.75 && real_flow[1] == 0.25 && side[1] == 0);
    CHECK(dnepsa_max_flow(3, 3, TAIL, HEAD, UPPER, 1, source, 1, sink, NULL, side, NULL, NULL) == DNEPSA_UNBOUNDED);
    FAILS(dnepsa_max_flow(3, 3, TAIL, HEAD, capacity, 1, source, 1, absent, NULL, side, NULL, NULL),
          DNEPSA_ERROR_ARGUMENT, "no node 3");
    FAILS(dnepsa_max_flow(3, 3, TAIL, HEAD, capacity, 1, source, 1, source, NULL, side, NULL, NULL),
          DNEPSA_ERROR_ARGUMENT, "both a source and a sink");
    FAILS(dnepsa_max_flow(3, 3, TAIL, HEAD, (int64_t[]){1, -1, 1}, 1, source, 1, sink, NULL, side, NULL, NULL),
          DNEPSA_ERROR_ARGUMENT, "-1");
    FAILS(dnepsa_max_flow(3, 3, TAIL, HEAD, capacity, 1, source, 1, sink, NULL, NULL, NULL, NULL),
          DNEPSA_ERROR_ARGUMENT, "source_side");
}

static void sparse_matrices_and_batches(void)
{
    int32_t start[] = {0, 2, 3}, column[] = {1, 0, 1}, pairs[3], count, row[4], used[4], failed;
    int64_t cost[] = {2, 1, 3}, amount[4], chosen[3];
    dnepsa_result result = DNEPSA_RESULT_INIT;
    CHECK(dnepsa_assign_sparse(2, 2, start, column, cost, NULL, pairs, NULL, NULL, &result) == 0 && result.cost == 4);
    CHECK(pairs[0] == 0 && pairs[1] == 1);
    CHECK(dnepsa_transport_sparse(2, 2, start, column, cost, (int64_t[]){3, 1}, (int64_t[]){2, 2}, NULL, &count, row,
                                  used, amount, NULL, NULL, &result) == 0 && result.cost == 7 && count == 3);
    FAILS(dnepsa_assign_sparse(2, 2, NULL, column, cost, NULL, pairs, NULL, NULL, NULL), DNEPSA_ERROR_ARGUMENT,
          "row_start is NULL");

    int32_t rows[] = {1, 2}, columns[] = {2, 1};
    CHECK(dnepsa_assign_many(2, rows, columns, (int64_t[]){5, 4, 9, 7}, NULL, pairs, chosen, NULL, NULL, &failed) == 0);
    CHECK(failed == -1 && pairs[0] == 1 && pairs[1] == -1 && pairs[2] == 0 && chosen[1] == 0 && chosen[2] == 7);
    FAILS(dnepsa_assign_many_real(2, rows, columns, (double[]){5, 4, 9, NAN}, NULL, pairs, NULL, NULL, NULL, &failed),
          DNEPSA_ERROR_ARGUMENT, "matrix 1: cost[1, 0] is NaN");
    CHECK(failed == 1);
}

int main(void)
{
    CHECK(!strcmp(dnepsa_version(), DNEPSA_VERSION) && !strcmp(dnepsa_last_message(), ""));
    for (int status = DNEPSA_ERROR_INTERNAL; status <= DNEPSA_LIMIT; status++)
        CHECK(strcmp(dnepsa_status_text(status), dnepsa_status_text(99)) &&
              strcmp(dnepsa_status_text(status), dnepsa_status_text(status + 1)));
    outcomes();
    past_64_bits();
    options();
    structs_that_grew();
    bad_arguments();
    real_numbers();
    netgen_arrays();
    matrices();
    maximum_flows();
    sparse_matrices_and_batches();
    return 0;
}
