format: 1
title: Fifty-year reliability of a steel floor beam in a shop
components:
  Beam:
    description: A simply supported rolled steel beam in bending.
    methods: [simulation, form, sorm]
    target: 3.8
    life: 50
    define:
      M_R: 1000 * W * f_y
      M_E: d * (gamma_con * h + q_lt + q_st) * L^2 / 8
    limit_state: theta_R * M_R - theta_E * M_E
    sweep: {parameter: W, from: 0.001, to: 0.0025, points: 4, label: Section modulus (m³)}
