"""A pytest plug-in that puts our functions in the place of SciPy's and NetworkX's."""
import networkx
import scipy.optimize

from dnepsa import compat

scipy.optimize.linear_sum_assignment = compat.linear_sum_assignment
for name in "network_simplex", "min_cost_flow", "min_cost_flow_cost", "max_flow_min_cost":
    setattr(networkx, name, getattr(compat, name))
