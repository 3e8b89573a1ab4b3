format: 1
title: Structural reliability of AS 2870, Residential slabs and footings

# The title block. Whatever is not given is left out.
# report: {reference: …, revision: …, date: …, author: …, client: …}

review:
  baseline: AS 2870:1996                     # the edition that the others are compared with
  methods: [lognormal-rss, lognormal, form]  # the first gives the verdicts
  reference_period: 50                       # years
  targets: iso-2394                          # where consequence and cost are looked up
  load_ratio: {low: 0.05, high: 0.6}         # a footing carries mostly permanent load
  factor_sweep: {factor: Q, low: 0.5, high: 1.5}  # draw β against the imposed load factor
  context: true                              # list the indices of other Australian Standards
