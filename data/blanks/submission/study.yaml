format: 1
title: Capacity factor of a product

verification:
  codes: [ncc-2022, ncc-2025]
  importance_level: 2
  wind: non-cyclonic   # or cyclonic, or both
  actions: [permanent, imposed, wind]   # add cyclonic wind, snow or earthquake where they act
