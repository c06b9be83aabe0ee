"""As in NetworkX, where a demand is positive and a supply negative. NetworkX is imported only once a graph is given."""
import math
from collections.abc import Hashable
from itertools import chain
from typing import Any

import numpy as np

from .. import _flows
from .._arrays import UNLIMITED, Array
from .._errors import Infeasible, Unbounded

FlowDict = dict[Any, dict[Any, Any]]


def network_simplex(G: Any, demand: str = "demand", capacity: str = "capacity", weight: str = "weight") -> tuple[int | float, FlowDict]:
    """The least cost of a flow that meets the demands, and that flow as `flow[u][v]`, or `flow[u][v][key]` in a multigraph."""
    edges = _Edges(G, capacity, weight)
    cost, flow = edges.solve([data.get(demand, 0) for data in G.nodes.values()])
    return cost, edges.to_dict(flow)


def min_cost_flow(G: Any, demand: str = "demand", capacity: str = "capacity", weight: str = "weight") -> FlowDict:
    """The flow of `network_simplex`."""
    return network_simplex(G, demand, capacity, weight)[1]


def min_cost_flow_cost(G: Any, demand: str = "demand", capacity: str = "capacity", weight: str = "weight") -> int | float:
    """The cost of `network_simplex`."""
    return _Edges(G, capacity, weight).solve([data.get(demand, 0) for data in G.nodes.values()])[0]


def max_flow_min_cost(G: Any, s: Hashable, t: Hashable, capacity: str = "capacity", weight: str = "weight") -> FlowDict:
    """The cheapest of the maximum flows from `s` to `t`. As in NetworkX, the other nodes' demands still hold."""
    import networkx as nx
    if G.is_multigraph() or s not in G or t not in G or s == t:
        raise nx.NetworkXError("a maximum flow needs two different nodes of a graph that is not a multigraph")
    edges = _Edges(G if G.is_directed() else G.to_directed(as_view=True), capacity, weight)
    try:
        value = _flows.max_flow(edges.tail, edges.head, edges.capacity, edges.numbers[s], edges.numbers[t]).value or 0
    except Unbounded as unbounded:
        raise nx.NetworkXUnbounded("Infinite capacity path, flow unbounded above.") from unbounded
    demands = [-value if node == s else value if node == t else data.get("demand", 0) for node, data in G.nodes.items()]
    return edges.to_dict(edges.solve(demands)[1])


class _Edges:
    """A graph's edges as arrays, in the order of its adjacency."""

    def __init__(self, graph: Any, capacity: str, weight: str) -> None:
        import networkx as nx
        if not graph.is_directed():
            raise nx.NetworkXNotImplemented("not implemented for undirected type")
        if len(graph) == 0:
            raise nx.NetworkXError("graph has no nodes")
        self.adjacency, self.is_multi = dict(graph.adjacency()), graph.is_multigraph()
        self.numbers = {node: number for number, node in enumerate(graph)}
        rows = self.adjacency.values()
        self.tail = np.repeat([self.numbers[node] for node in self.adjacency], [len(row) for row in rows])
        self.head = np.fromiter(map(self.numbers.__getitem__, chain.from_iterable(rows)), np.int32)
        edges = chain.from_iterable(row.values() for row in rows)
        if self.is_multi:
            counts = np.array([len(keyed) for row in rows for keyed in row.values()], np.intp)
            self.tail, self.head = np.repeat(self.tail, counts), np.repeat(self.head, counts)
            edges = chain.from_iterable(keyed.values() for keyed in edges)

        # The edges' dictionaries lie all over memory, so each is visited once.
        self.limits: list[Any] = []
        self.weights: list[Any] = []
        for data in edges:
            self.limits.append(data.get(capacity, math.inf))
            self.weights.append(data.get(weight, 0))
        self.capacity = _array([limit if limit < UNLIMITED else UNLIMITED for limit in self.limits])
        if any(self.limits[edge] != self.limits[edge] for edge in np.flatnonzero(self.capacity >= UNLIMITED).tolist()):
            raise ValueError("an edge has a capacity of NaN")

    def solve(self, demands: list[Any]) -> tuple[int | float, list[Any]]:
        import networkx as nx
        supply, cost = -_array(demands), _array(self.weights)
        if np.isinf(supply).any():
            raise nx.NetworkXError(f"node {list(self.numbers)[np.isinf(supply).argmax()]!r} has infinite demand")
        if np.isinf(cost).any():
            raise nx.NetworkXError(f"edge {self._name(np.isinf(cost))} has infinite weight")
        if (self.capacity < 0).any():
            raise nx.NetworkXUnfeasible(f"edge {self._name(self.capacity < 0)} has negative capacity")
        try:
            found = _flows.min_cost_flow(self.tail, self.head, cost, supply, self.capacity)
        except Infeasible as infeasible:
            cause = "total node demand is not zero" if infeasible.kind == "unbalanced" else "no flow satisfies all node demands"
            raise nx.NetworkXUnfeasible(cause) from infeasible
        except Unbounded as unbounded:
            if any(self.limits[arc] != math.inf for arc in unbounded.arcs):
                raise OverflowError("a flow needs more than 64 bits") from None
            raise nx.NetworkXUnbounded("negative cycle with infinite capacity found") from unbounded
        flow = found.flow.tolist()
        has_whole_flows = supply.dtype.kind == self.capacity.dtype.kind == "i"
        return found.cost, [int(amount) for amount in flow] if has_whole_flows and found.flow.dtype.kind == "f" else flow

    def to_dict(self, flow: list[Any]) -> FlowDict:
        amounts = iter(flow)
        if self.is_multi:
            return {tail: {head: dict(zip(keys, amounts)) for head, keys in row.items()} for tail, row in self.adjacency.items()}
        return {tail: dict(zip(row, amounts)) for tail, row in self.adjacency.items()}

    def _name(self, is_wrong: Array) -> str:
        nodes, arc = list(self.numbers), is_wrong.argmax()
        return repr((nodes[self.tail[arc]], nodes[self.head[arc]]))


def _array(values: list[Any]) -> Array:
    """Integers if all are, and else the nearest doubles."""
    array = np.array(values) if values else np.empty(0, np.int64)
    if array.dtype.kind in "bi":
        return array.astype(np.int64, copy=False)
    if all(isinstance(value, (int, np.integer)) for value in values):
        return np.array([int(value) for value in values], np.int64)
    if array.dtype.kind not in "fO":
        raise TypeError(f"demands, capacities and weights must be numbers, not {array.dtype}")
    return array.astype(np.float64)
