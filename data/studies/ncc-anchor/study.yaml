format: 1
title: Capacity factor of a metal anchor in concrete

verification:
  codes: [ncc-2022, ncc-2025]
  importance_level: 2
  wind: non-cyclonic   # or cyclonic, or both

accept:
  - code: action-not-applicable
    where: cyclonic wind
    reason: The handbook's Example 3 averages both winds, and this study repeats that example.
