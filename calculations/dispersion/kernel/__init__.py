"""The compiled search for the worst wind (8.1). docs/method.md explains how it works.

At each point `pieces` turns the sources into points, `survey` bounds the sum on a coarse net of
winds, and `refine` divides the boxes of that net until none is left that may hide a higher sum.
Directions are radians clockwise from north that the wind blows toward. A "level" is ln(u/0.5).
"""
