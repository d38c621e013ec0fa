"""Nominal wake fields (26th ITTC, Specialist Committee on Scaling of Wake Field).

A field is w = 1 − V_x/V over r/R and the angle in degrees, 0 at the top and clockwise seen from
astern. The powering pipeline imports nothing from here.
"""
