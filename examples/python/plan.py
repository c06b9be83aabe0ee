"""Moves a cloud of points onto a ring, and prints the plan as SVG. Usage: python3 plan.py > plan.svg"""
import numpy as np

import dnepsa

cloud, turn = np.random.default_rng(1).normal(0, 0.3, (300, 2)), np.arange(300) * np.pi / 150
ring = np.c_[np.cos(turn), np.sin(turn)]
plan = dnepsa.transport_points(cloud, ring)

lines = " ".join(f"M{x:.3f} {y:.3f}L{u:.3f} {v:.3f}" for (x, y), (u, v) in zip(cloud[plan.rows], ring[plan.columns]))
print(
    '<svg xmlns="http://www.w3.org/2000/svg" width="400" height="400" viewBox="-1.2 -1.2 2.4 2.4" '
    'fill="none" stroke-linecap="round">'
)
print(f'<path d="{lines}" stroke="#999" stroke-width="0.003"/>')
for points, colour in (cloud, "#0072B2"), (ring, "#D55E00"):
    dots = " ".join(f"M{x:.3f} {y:.3f}h0" for x, y in points)
    print(f'<path d="{dots}" stroke="{colour}" stroke-width="0.02"/>')
print("</svg>")
