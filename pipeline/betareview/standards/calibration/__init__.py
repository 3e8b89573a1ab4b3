"""Calibrate named factors to a target, after Vrouwenvelder and Siemes.

The factors reach β only through each member's nominal resistance. So the search works on one
curve of β against size for each situation, and every trial it proposes is redesigned and
reanalysed to correct those curves, until the two agree.

A member's size is its nominal resistance R_n, and a design is a size for every situation. Arrays
are over n situations and k free factors, and ``values`` is a set of those factors, (k,).
"""
