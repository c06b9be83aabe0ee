/* cc first.c -ldnepsa */
#include <dnepsa.h>
#include <stdio.h>

int main(void)
{
    /* Ship 5 units from node 0 to node 2. The cheap way, through node 1, takes only 3. */
    int32_t tail[] = {0, 1, 0}, head[] = {1, 2, 2};
    int64_t upper[] = {3, 4, DNEPSA_UNLIMITED}, cost[] = {1, 1, 5}, supply[] = {5, 0, -5}, flow[3];
    dnepsa_result result = DNEPSA_RESULT_INIT;
    int arc;
    if (dnepsa_min_cost_flow(3, 3, tail, head, NULL, upper, cost, supply, NULL, flow, NULL, &result) != 0) {
        fprintf(stderr, "%s\n", dnepsa_last_message());
        return 1;
    }
    printf("cost %s\n", result.cost_text);
    for (arc = 0; arc < 3; arc++)
        printf("%d -> %d: %ld\n", (int)tail[arc], (int)head[arc], (long)flow[arc]);
    return 0;
}
