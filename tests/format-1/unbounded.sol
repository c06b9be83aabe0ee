c Unbounded: the cycle through nodes 2 -> 3 -> 2 has a negative cost and no capacity limit.
s unbounded
y 2
y 3
f 1 2 1
f 2 3 1
f 3 2 0
