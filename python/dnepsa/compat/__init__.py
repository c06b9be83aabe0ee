"""Functions of SciPy, POT and NetworkX, with their arguments, results, signs and exceptions."""
from ._networkx import max_flow_min_cost, min_cost_flow, min_cost_flow_cost, network_simplex
from ._pot import emd, emd2
from ._scipy import linear_sum_assignment

__all__ = [
    "emd",
    "emd2",
    "linear_sum_assignment",
    "max_flow_min_cost",
    "min_cost_flow",
    "min_cost_flow_cost",
    "network_simplex",
]
