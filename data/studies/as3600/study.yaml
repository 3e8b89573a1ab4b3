format: 1
title: Concrete beams in bending under AS 3600-2009 and AS 3600:2018

library:
  actions: {G: ncc-2025-permanent, Q: ncc-2025-imposed}

review:
  baseline: AS 3600-2009
  methods: [lognormal, integration]  # the first is the NCC's own equation
  reference_period: 1                # the NCC's minima and action models are annual
  targets: ncc-2025
  factor_sweep: {factor: phi, low: 0.65, high: 0.9, points: 26}
