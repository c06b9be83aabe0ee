"""Draws traffic across a town, without and with congestion. Usage: python3 congestion.py > congestion.svg"""
import numpy as np

import dnepsa

SIDE, CARS = 11, 9000
crossings = np.arange(SIDE * SIDE).reshape(SIDE, SIDE)
one = np.r_[crossings[:, :-1].ravel(), crossings[:-1].ravel()]
other = np.r_[crossings[:, 1:].ravel(), crossings[1:].ravel()]
tail, head = np.r_[one, other], np.r_[other, one]
minutes = np.tile(np.random.default_rng(1).integers(2, 6, len(one)), 2)
supply = np.zeros(SIDE * SIDE, int)
supply[crossings[5, 0]], supply[crossings[5, -1]] = CARS, -CARS

print('<svg xmlns="http://www.w3.org/2000/svg" width="600" height="300" viewBox="-1 -1 24 12" stroke-linecap="round">')
for left, quadratic in (0, None), (12, minutes / 2000):
    flow = dnepsa.min_cost_flow(tail, head, minutes, supply, quadratic=quadratic).flow
    for start, end, cars in zip(one, other, flow.reshape(2, -1).sum(axis=0)):
        line = f"M{left + start % SIDE} {start // SIDE}L{left + end % SIDE} {end // SIDE}"
        colour = "#0072B2" if cars else "#BBB"
        print(f'<path d="{line}" stroke="{colour}" stroke-width="{0.03 + 0.6 * cars / CARS:.2f}"/>')
print("</svg>")
