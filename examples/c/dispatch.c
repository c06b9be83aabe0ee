/* Couriers take jobs that arrive and leave. Each solve goes on from the last, and reports only the changes. */
#include <dnepsa.h>
#include <stdio.h>
#include <stdlib.h>

enum { COURIERS = 3, JOBS = 6, OPEN_JOBS = 3 };

static const int COURIER_AT[COURIERS] = {10, 50, 90};
static const int JOB_AT[JOBS] = {40, 55, 95, 15, 85, 45};

static int32_t checked(int32_t value)
{
    if (value < 0) {
        fprintf(stderr, "%s\n", dnepsa_last_message());
        exit(1);
    }
    return value;
}

int main(void)
{
    dnepsa_options options = DNEPSA_OPTIONS_INIT;
    dnepsa_result result = DNEPSA_RESULT_INIT;
    dnepsa_solver *solver = dnepsa_create();
    int32_t node_of[JOBS], changed[COURIERS * OPEN_JOBS];
    int courier_of[COURIERS * OPEN_JOBS], job_of[COURIERS * OPEN_JOBS];

    /* Every job is served, and a courier may be idle. */
    options.supply_rule = DNEPSA_SUPPLY_AT_MOST;
    for (int courier = 0; courier < COURIERS; courier++)
        checked(dnepsa_set_supply(solver, checked(dnepsa_add_node(solver)), 1));

    for (int job = 0; job < JOBS; job++) {
        /* The oldest job is done. The new one's node and arcs take its places. */
        if (job >= OPEN_JOBS)
            checked(dnepsa_remove_node(solver, node_of[job - OPEN_JOBS]));
        node_of[job] = checked(dnepsa_add_node(solver));
        checked(dnepsa_set_supply(solver, node_of[job], -1));
        for (int courier = 0; courier < COURIERS; courier++) {
            int distance = abs(COURIER_AT[courier] - JOB_AT[job]);
            int32_t arc = checked(dnepsa_add_arc(solver, courier, node_of[job], 0, 1, distance));
            courier_of[arc] = courier;
            job_of[arc] = job;
        }

        if (dnepsa_solve(solver, &options, &result) != DNEPSA_OPTIMAL)
            checked(-1);
        printf("job %d arrives; distance %lld\n", job, (long long)result.cost);
        for (int32_t i = 0, count = checked(dnepsa_get_changed_arcs(solver, changed)); i < count; i++) {
            int64_t flow;
            checked(dnepsa_get_flow(solver, changed[i], &flow));
            if (flow > 0)
                printf("  courier %d takes job %d\n", courier_of[changed[i]], job_of[changed[i]]);
        }
    }
    dnepsa_destroy(solver);
    return 0;
}
