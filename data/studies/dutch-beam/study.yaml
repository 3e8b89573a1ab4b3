format: 1
title: Reliability of a concrete beam designed to the Dutch code of 1974
components:
  Beam:
    description: A simply supported reinforced concrete beam in bending.
    methods: [form, sorm, simulation]
    define:
      h: h_t - c - phi / 2
      z: h * (1 - 0.55 * A_a * f_a / (b * h * f_c))
      M_u: m_b * A_a * f_a * z / 1e6
      S_eg: m_eg * q_eg
      S_ll: m_q * q_ll
      S_dl: m_q * q_dl
      M_0: (S_eg + S_ll + S_dl) * l^2 / 8e6
    limit_state: M_u - M_0
