"""Fast, exact minimum-cost flow, assignment and optimal transport."""
from ._arrays import UNLIMITED
from ._batches import assign_many
from ._errors import CutArc, Infeasible, SolveError, Stopped, Unbounded
from ._flows import max_flow, min_cost_flow
from ._library import VERSION
from ._matrices import assign, transport
from ._network import Network
from ._points import assign_points, transport_points
from ._results import Cut, Flow, Path, Plan

__version__ = VERSION
__all__ = [
    "UNLIMITED",
    "Cut",
    "CutArc",
    "Flow",
    "Infeasible",
    "Network",
    "Path",
    "Plan",
    "SolveError",
    "Stopped",
    "Unbounded",
    "assign",
    "assign_many",
    "assign_points",
    "max_flow",
    "min_cost_flow",
    "transport",
    "transport_points",
]
