format: 1
title: Risk factors for a concrete frame under NZS 4203:1976

review:
  methods: [cornell]  # the index that Elms uses
  load_ratio: {action: E}

risk:
  action: E                              # the load that a risk factor multiplies
  conditional_on: the design earthquake  # the action models take it as given
  reliability_factors: [2, 5, 10, 20, 25, 50, 100, 1000]
  risk_factors: [1.1, 1.6, 2.0, 3.0]     # those of NZS 4203:1976 that the paper quotes
