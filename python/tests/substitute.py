"""A pytest plug-in that puts our functions in the place of SciPy's and NetworkX's."""
import networkx
import scipy.optimize
import scipy.sparse.csgraph

from dnepsa import compat

scipy.optimize.linear_sum_assignment = compat.linear_sum_assignment
scipy.sparse.csgraph.min_weight_full_bipartite_matching = compat.min_weight_full_bipartite_matching
for name in set(compat.__all__) & set(dir(networkx)):
    setattr(networkx, name, getattr(compat, name))
