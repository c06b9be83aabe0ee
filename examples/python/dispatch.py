"""Couriers take jobs that arrive and leave. Each solve goes on from the last, and reports only the changes."""
from collections import deque

import dnepsa

COURIERS_AT = [10, 50, 90]
JOBS_AT = [40, 55, 95, 15, 85, 45]

network = dnepsa.Network(len(COURIERS_AT))
network.set_supply(range(len(COURIERS_AT)), 1)
open_jobs: deque[int] = deque()
pair_of: dict[int, tuple[int, int]] = {}

for job, place in enumerate(JOBS_AT):
    # The oldest job is done. The new one's node and arcs take its places.
    if len(open_jobs) == len(COURIERS_AT):
        network.remove_node(open_jobs.popleft())
    node = network.add_node()
    open_jobs.append(node)
    network.set_supply(node, -1)
    for courier, start in enumerate(COURIERS_AT):
        pair_of[network.add_arc(courier, node, cost=abs(start - place), capacity=1)] = courier, job

    # Every job is served, and a courier may be idle.
    found = network.solve(supply_rule="supply-at-most")
    print(f"job {job} arrives; distance {found.cost}")
    for arc in [] if found.changed_arcs is None else found.changed_arcs.tolist():
        if found.flow_of(arc) > 0:
            print("  courier {} takes job {}".format(*pair_of[arc]))
