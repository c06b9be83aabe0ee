c Infeasible: node 4 must take in 1 more than the arcs can bring it.
s infeasible
i unmet-demand 1
x 4
