format: 1
title: Fifty-year reliability of a reinforced concrete office slab
components:
  Slab:
    description: A simply supported slab in bending, per metre of width.
    methods: [simulation, form, sorm]
    target: 3.8
    life: 50
    define:
      A_s: rho / 100 * b * (0.2 - 0.03)
      M_R: 1000 * A_s * f_y * (h - a - 0.5 * A_s * f_y / (b * f_c))
      M_E: b * (gamma_con * t + q_lt + q_st) * L^2 / 8
    limit_state: theta_R * M_R - theta_E * M_E
    sweep: {parameter: rho, values: [0.2, 0.3, 0.4, 0.5], label: Reinforcement ratio (%)}
  Slab with gamma load:
    description: The same slab, with a short-term load that has the source's standard deviation.
    methods: [simulation, form, sorm]
    target: 3.8
    life: 50
    define:
      A_s: rho / 100 * b * (0.2 - 0.03)
      M_R: 1000 * A_s * f_y * (h - a - 0.5 * A_s * f_y / (b * f_c))
      M_E: b * (gamma_con * t + q_lt + q_st) * L^2 / 8
    limit_state: theta_R * M_R - theta_E * M_E
