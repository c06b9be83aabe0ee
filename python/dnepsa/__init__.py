"""Fast, exact minimum-cost flow, assignment and optimal transport."""
from ._arrays import UNLIMITED
from ._errors import Infeasible, SolveError, Stopped, Unbounded
from ._flows import max_flow, min_cost_flow
from ._library import VERSION
from ._matrices import assign, transport, transport_points
from ._network import Network
from ._results import Cut, Flow, Path, Plan

__version__ = VERSION
__all__ = [
    "UNLIMITED",
    "Cut",
    "Flow",
    "Infeasible",
    "Network",
    "Path",
    "Plan",
    "SolveError",
    "Stopped",
    "Unbounded",
    "assign",
    "max_flow",
    "min_cost_flow",
    "transport",
    "transport_points",
]
