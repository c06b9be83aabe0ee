"""Flow problems in one call."""
from __future__ import annotations

from collections.abc import Collection, Hashable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._arcs import Arcs, read_arcs
from ._arrays import UNLIMITED, Array
from ._cuts import try_in_one_call
from ._errors import CutArc, Infeasible, SolveError, list_cut_arcs
from ._handle import Handle
from ._labels import align_together, first_labels
from ._library import OPTIMAL, RANGE, Progress
from ._models import ArrayModel
from ._nodes import Names, Numbering
from ._results import Cut, Flow, later, with_model
from ._solve import Goal, Solve
from ._supplies import number_nodes

Nodes = ArrayLike | Collection[Hashable]


def min_cost_flow(
    tail: Nodes,
    head: Nodes,
    cost: ArrayLike,
    supply: ArrayLike | Mapping[Any, float],
    capacity: ArrayLike | None = None,
    lower: ArrayLike | None = None,
    *,
    quadratic: ArrayLike | None = None,
    amount: float | None = None,
    cut: bool = False,
    paths: bool = False,
    supply_rule: str = "exact",
    algorithm: str = "auto",
    time_limit: float | None = None,
    progress: Progress | None = None,
    threads: int | None = None,
) -> Flow:
    """The cheapest flow that meets each node's supply. A demand is negative. Raises `Infeasible` or `Unbounded`.

    Nodes count from 0, and `supply` has an element for each. Or they are any hashable names, and `supply` is a
    dictionary or a Series, in which a missing node has none. The other arrays have an element for each arc.
    With `quadratic`, a flow x costs `cost * x + quadratic * x**2`, and is a whole number.
    """
    solve = Solve(supply_rule, time_limit, progress, threads, amount, algorithm)
    columns = align_together(tail=tail, head=head, cost=cost, capacity=capacity, lower=lower, quadratic=quadratic)
    tails, heads, supplies, names = number_nodes(columns[0], columns[1], supply)
    arcs = read_arcs(tails, heads, columns[2], supplies, columns[3], columns[4], columns[5], first_labels(*columns))
    try:
        return _restore(_solve_arcs(arcs, solve, cut, paths), arcs, solve.goal, names)
    except SolveError as error:
        names.restore(error)
        raise


def max_flow(
    tail: Nodes,
    head: Nodes,
    capacity: ArrayLike,
    source: Nodes | Hashable,
    sink: Nodes | Hashable,
    cost: ArrayLike | None = None,
    lower: ArrayLike | None = None,
    *,
    quadratic: ArrayLike | None = None,
    amount: float | None = None,
    cut: bool = False,
    paths: bool = False,
    algorithm: str = "auto",
    time_limit: float | None = None,
    progress: Progress | None = None,
    threads: int | None = None,
) -> Flow:
    """The most flow from one or several sources to one or several sinks; given costs, the cheapest such flow.

    Nodes are numbers from 0, or any hashable names. With names, `potential` is a dictionary. With `amount`, at most
    that much is sent.
    """
    solve = Solve("exact", time_limit, progress, threads, amount, algorithm)
    columns = align_together(tail=tail, head=head, capacity=capacity, cost=cost, lower=lower, quadratic=quadratic)
    nodes = Numbering(columns[0], columns[1], source, sink)
    tails, heads, sources, sinks = nodes.ends
    costs = np.zeros(len(tails), np.int64) if cost is None else columns[3]
    supplies = np.zeros(nodes.count, np.int64)
    arcs = read_arcs(tails, heads, costs, supplies, columns[2], columns[4], columns[5], first_labels(*columns))
    try:
        found = None if paths else try_in_one_call(arcs, sources, sinks, solve, cut)
        if found is None:
            # Only a network that the library keeps has costs, lower bounds and routes.
            handle = Handle()
            handle.load(arcs, solve)
            handle.set_terminals(sources, sinks)
            found = handle.solve(solve, cut, paths)
    except SolveError as error:
        nodes.names.restore(error)
        raise
    arcs.supply[sources] = UNLIMITED
    arcs.supply[sinks] = -UNLIMITED
    return _restore(found, arcs, ("ship-most", solve.goal[1]), nodes.names)


def _solve_arcs(arcs: Arcs, solve: Solve, cut: bool, paths: bool) -> Flow:
    if not cut and not paths and arcs.quadratic is None:
        is_whole = arcs.is_whole and solve.has_whole_options
        flow = np.empty(len(arcs.tail), np.int64 if is_whole else np.float64)
        potential = np.empty(len(arcs.supply), flow.dtype)
        solve.make_room_for_proof(len(potential))
        status = solve.run(
            "min_cost_flow" if is_whole else "min_cost_flow_real", arcs.arguments(is_whole), [flow, potential]
        )
        if status == OPTIMAL:
            return Flow(solve.cost(is_whole), flow, potential, algorithm=solve.algorithm, pivots=solve.result.pivots)
        if status != RANGE:
            failure = solve.proven_failure()
            if isinstance(failure, Infeasible):
                failure.arcs = _cut_arcs(arcs, failure.nodes, sends=failure.kind == "trapped-supply")
            raise failure

    # Only a network that the library keeps has cuts, routes, quadratic costs and numbers past 64 bits.
    handle = Handle()
    handle.load(arcs, solve)
    return handle.solve(solve, cut, paths)


def _cut_arcs(arcs: Arcs, nodes: Array, sends: bool) -> list[CutArc]:
    is_inside = np.zeros(len(arcs.supply), np.bool_)
    is_inside[nodes] = True
    crossing = np.flatnonzero(is_inside[arcs.tail] != is_inside[arcs.head])
    tail, head = arcs.tail[crossing], arcs.head[crossing]
    lower = np.zeros(len(crossing), np.int64) if arcs.lower is None else arcs.lower[crossing]
    capacity = np.full(len(crossing), UNLIMITED) if arcs.capacity is None else arcs.capacity[crossing]
    capacity = np.where(arcs.cost[crossing] == np.inf, 0, capacity)
    return list_cut_arcs(crossing, tail, head, is_inside[tail] != sends, lower, capacity)


def _restore(flow: Flow, arcs: Arcs, goal: Goal, names: Names) -> Flow:
    """The answer in the caller's numbers or names, with a copy of the problem for further questions."""
    potential = flow.potential
    if names.names is not None and names.are_in_results:
        flow = replace(
            flow,
            potential=None if potential is None else later(partial(names.spread, potential)),
            cut=flow.cut and Cut(names.returned(flow.cut.nodes), flow.cut.arcs),
            paths=flow.paths and [replace(path, nodes=names.returned(path.nodes).tolist()) for path in flow.paths],
        )
    return with_model(flow, ArrayModel(arcs.copy(), potential, goal, names))
