format: 1
title: Capacity factor of a cold-formed steel purlin in bending

verification:
  codes: [ncc-2022, ncc-2025]
  importance_level: 2
  wind: non-cyclonic   # or cyclonic, or both
  actions: [permanent, imposed, wind]
  occupancy: roofs
  resistances:
    Purlin:
      rule: the bending capacity that the maker's design rule predicts for each size and mode
      covers:
        time: Steel does not creep at roof temperatures
