"""Flow problems in one call."""
import numpy as np
from numpy.typing import ArrayLike

from ._arcs import read_arcs
from ._arrays import indices
from ._library import OPTIMAL, Progress, Solve
from ._network import load
from ._results import Flow


def min_cost_flow(tail: ArrayLike, head: ArrayLike, cost: ArrayLike, supply: ArrayLike, capacity: ArrayLike | None = None,
                  lower: ArrayLike | None = None, *, cut: bool = False, paths: bool = False, supply_rule: str = "exact",
                  time_limit: float | None = None, progress: Progress | None = None) -> Flow:
    """The cheapest flow that meets each node's supply. A demand is negative, and nodes count from 0.

    `supply` has an element for each node, and the other arrays one for each arc. Raises `Infeasible` or `Unbounded`.
    """
    arcs, solve = read_arcs(tail, head, cost, supply, capacity, lower), Solve(supply_rule, time_limit, progress)
    if not cut and not paths:
        flow, potential = (np.empty(length, np.int64 if arcs.is_whole else np.float64) for length in (arcs.arc_count, arcs.node_count))
        if solve.run("min_cost_flow" if arcs.is_whole else "min_cost_flow_real", arcs.arguments, [flow, potential]) == OPTIMAL:
            return Flow(solve.cost(arcs.is_whole), flow, potential)

    # Only a network that the library keeps has cuts, routes and proofs of failure.
    time_left = None if time_limit is None else max(0, time_limit - solve.result.seconds)
    return load(arcs).solve(cut=cut, paths=paths, supply_rule=supply_rule, time_limit=time_left, progress=progress)


def max_flow(tail: ArrayLike, head: ArrayLike, capacity: ArrayLike, source: ArrayLike, sink: ArrayLike, cost: ArrayLike | None = None,
             lower: ArrayLike | None = None, *, cut: bool = False, paths: bool = False,
             time_limit: float | None = None, progress: Progress | None = None) -> Flow:
    """The most flow from one or several sources to one or several sinks; given costs, the cheapest such flow."""
    tails, heads = indices("tail", tail), indices("head", head)
    sources, sinks = indices("source", np.ravel(source)), indices("sink", np.ravel(sink))
    supply = np.zeros(1 + max(int(nodes.max(initial=0)) for nodes in (tails, heads, sources, sinks)), np.int64)
    network = load(read_arcs(tails, heads, np.zeros(len(tails), np.int64) if cost is None else cost, supply, capacity, lower))
    network.set_terminals(sources, sinks)
    return network.solve(cut=cut, paths=paths, time_limit=time_limit, progress=progress)
