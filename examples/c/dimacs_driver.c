/* A driver in the old style, in C89: read a DIMACS file, solve it, print the solution. */
#include <dnepsa.h>
#include <stdio.h>
#include <stdlib.h>

static int print_solution(const dnepsa_solver *solver, const dnepsa_result *result)
{
    int32_t arcs = dnepsa_arc_count(solver), arc;
    int32_t *tail = (int32_t *)calloc(arcs + 1, sizeof *tail), *head = (int32_t *)calloc(arcs + 1, sizeof *head);
    int64_t *flow = (int64_t *)calloc(arcs + 1, sizeof *flow);
    int status = dnepsa_get_arcs(solver, tail, head);

    if (status == DNEPSA_OK)
        status = dnepsa_get_flows(solver, flow);
    if (status == DNEPSA_OK) {
        printf("c %ld pivots\ns %s\n", (long)result->pivots, result->cost_text);
        for (arc = 0; arc < arcs; arc++)
            printf("f %ld %ld %ld\n", tail[arc] + 1L, head[arc] + 1L, (long)flow[arc]);
    }
    free(tail);
    free(head);
    free(flow);
    return status;
}

int main(int argc, char **argv)
{
    dnepsa_result result = DNEPSA_RESULT_INIT;
    dnepsa_solver *solver;
    int status;

    if (argc != 2) {
        fprintf(stderr, "usage: dimacs_driver FILE\n");
        return 1;
    }
    solver = dnepsa_create();
    status = dnepsa_load_dimacs(solver, argv[1]);
    if (status == DNEPSA_OK)
        status = dnepsa_solve(solver, NULL, &result);
    if (status == DNEPSA_OPTIMAL)
        status = print_solution(solver, &result);
    if (status != DNEPSA_OK)
        fprintf(stderr, "%s: %s\n", dnepsa_status_text(status), dnepsa_last_message());
    dnepsa_destroy(solver);
    return status != DNEPSA_OK;
}
