/* Pins the header's layouts and constants. It compiles as C89, C11 and C++, and a release may only add to it. */
#include <dnepsa.h>
#include <stddef.h>

#define PIN(name, condition) typedef char pinned_##name[(condition) ? 1 : -1]
#define FIELD(type, field, offset, size) \
    PIN(type##_##field, offsetof(dnepsa_##type, field) == (offset) && sizeof(((dnepsa_##type *)0)->field) == (size))

PIN(options, sizeof(dnepsa_options) == 120);
FIELD(options, size, 0, 4);
FIELD(options, algorithm, 4, 4);
FIELD(options, supply_rule, 8, 4);
FIELD(options, cold_start, 12, 4);
FIELD(options, time_limit, 16, 8);
FIELD(options, pivot_limit, 24, 8);
FIELD(options, progress, 32, 8);
FIELD(options, user_data, 40, 8);
FIELD(options, start_potential, 48, 8);
FIELD(options, start_tree, 56, 8);
FIELD(options, start_tree_count, 64, 8);
FIELD(options, maximize, 72, 4);
FIELD(options, has_cost_limit, 76, 4);
FIELD(options, cost_limit, 80, 8);
FIELD(options, threads, 88, 4);
FIELD(options, proof, 96, 8);
FIELD(options, exact_distances, 104, 4);
FIELD(options, has_amount, 108, 4);
FIELD(options, amount, 112, 8);

PIN(result, sizeof(dnepsa_result) == 224);
FIELD(result, size, 0, 4);
FIELD(result, status, 4, 4);
FIELD(result, algorithm, 8, 4);
FIELD(result, cost_fits, 12, 4);
FIELD(result, cost, 16, 8);
FIELD(result, cost_real, 24, 8);
FIELD(result, pivots, 32, 8);
FIELD(result, seconds, 40, 8);
FIELD(result, error_bound, 48, 8);
FIELD(result, round_off, 56, 8);
FIELD(result, stop_reason, 64, 4);
FIELD(result, infeasibility, 68, 4);
FIELD(result, proof_count, 72, 4);
FIELD(result, shortfall_fits, 76, 4);
FIELD(result, shortfall, 80, 8);
FIELD(result, shortfall_real, 88, 8);
FIELD(result, cost_text, 96, 128);

PIN(unlimited, DNEPSA_UNLIMITED == INT64_MAX && DNEPSA_FORBIDDEN == INT64_MAX);
PIN(outcomes,
    DNEPSA_OK == 0 && DNEPSA_OPTIMAL == 0 && DNEPSA_INFEASIBLE == 1 && DNEPSA_UNBOUNDED == 2 && DNEPSA_LIMIT == 3);
PIN(errors, DNEPSA_ERROR_ARGUMENT == -1 && DNEPSA_ERROR_MEMORY == -2 && DNEPSA_ERROR_STATE == -3 &&
                DNEPSA_ERROR_RANGE == -4 && DNEPSA_ERROR_FILE == -5 && DNEPSA_ERROR_FORMAT == -6 &&
                DNEPSA_ERROR_PRECISION == -7 && DNEPSA_ERROR_INTERNAL == -8);
PIN(algorithms, DNEPSA_ALGORITHM_AUTO == 0 && DNEPSA_ALGORITHM_DNEPSA == 1 && DNEPSA_ALGORITHM_PRIMAL == 2
    && DNEPSA_ALGORITHM_TEXTBOOK == 3 && DNEPSA_ALGORITHM_DNSA == 4 && DNEPSA_ALGORITHM_PUSH_RELABEL == 5);
PIN(rules,
    DNEPSA_EXACT_SUPPLY == 0 && DNEPSA_SUPPLY_AT_MOST == 1 && DNEPSA_DEMAND_AT_MOST == 2 && DNEPSA_SHIP_MOST == 3);
PIN(infeasibilities, DNEPSA_UNBALANCED == 1 && DNEPSA_TRAPPED_SUPPLY == 2 && DNEPSA_UNMET_DEMAND == 3);
PIN(stops, DNEPSA_TIME_LIMIT == 1 && DNEPSA_PIVOT_LIMIT == 2 && DNEPSA_CANCELLED == 3);

int main(void)
{
    dnepsa_options options = DNEPSA_OPTIONS_INIT;
    dnepsa_result result = DNEPSA_RESULT_INIT;
    return dnepsa_min_cost_flow(0, 0, NULL, NULL, NULL, NULL, NULL, NULL, &options, NULL, NULL, &result);
}
