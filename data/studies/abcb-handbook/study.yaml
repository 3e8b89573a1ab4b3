format: 1
title: The ABCB handbook’s worked examples under NCC 2022 and NCC 2025

# Sections 5.1 to 5.4. The handbook follows NCC 2019, whose values NCC 2022 keeps.
verification:
  codes: [ncc-2022, ncc-2025]
  importance_level: 2
  approximation: true
  resistances:
    Timber: {nominal: 17, unit: MPa}
    Panel on its mean: {nominal: 1.5, unit: kN·m}
    Panel on its minimum: {nominal: 0.89, unit: kN·m}
    Beam: {nominal: 92.8, unit: kN·m}
    Beam by formula:
      formula: A_st * f_sy * (d - A_st * f_sy / (2 * alpha_2 * f_c * b)) / 10^6
      define:
        alpha_2: min(max(1 - 0.003 * f_c, 0.67), 0.85)
      unit: kN·m

# Appendix C. "rule: handbook" combines the factors as its tables do; the exact moments are
# reported beside them. Regions B to D and snow were fitted to more return periods than the
# handbook lists, so their printed mean and CoV are given here.
action_models:
  Permanent:
    kind: permanent
    mean: 1.05
    cov: 0.07
    nominal: 1
    rule: handbook
    source: ABCB handbook, Section C.1
  Imposed:
    mean: 0.52
    cov: 0.43
    nominal: 1
    rule: handbook
    source: ABCB handbook, Section C.2
  Office floor:
    sustained: {mean: 0.5, sd_v: 0.3, sd_u: 0.6, interval: 5}
    intermittent: {mean: 0.4, sd_u: 0.4, interval: 1}
    nominal: 3
    unit: kPa
    source: &floors >-
      ABCB handbook, Tables C.3 and C.4. It gives no duration or distribution for the
      intermittent load, so one day and gamma are assumptions
  Residential floor:
    sustained: {mean: 0.3, sd_v: 0.15, sd_u: 0.3, interval: 7}
    intermittent: {mean: 0.3, sd_u: 0.3, interval: 1}
    nominal: 2
    unit: kPa
    source: *floors
  School floor:
    sustained: {mean: 0.6, sd_v: 0.15, sd_u: 0.4, interval: 10}
    intermittent: {mean: 0.5, sd_u: 0.4, interval: 0.3}
    nominal: 3
    unit: kPa
    source: *floors
  Wind A: {power: 2, unit: m/s, rule: handbook, source: "ABCB handbook, Table C.1"}
  Wind B: {mean: 24.3, cov: 0.31, power: 2, unit: m/s, rule: handbook, source: &wind "ABCB handbook, Table C.6"}
  Wind C: {mean: 29.3, cov: 0.30, power: 2, unit: m/s, rule: handbook, source: *wind}
  Wind D: {mean: 31.3, cov: 0.34, power: 2, unit: m/s, rule: handbook, source: *wind}
  Snow: {mean: 0.49, cov: 0.53, rule: handbook, source: "ABCB handbook, Table C.10"}
  Earthquake: {rule: handbook, source: "ABCB handbook, Table C.2"}
