format: 1
title: Fifty-year reliability of a two-storey steel frame
components:
  Frame:
    description: One member of a sway frame with concrete floors, in bending.
    methods: [form, sorm, simulation]
    life: 50
    define:
      R: 1000 * m_R * Z_p * f_y
      G: a * b * t * rho_c * g
      Q: a * b * (q_long + q_short)
      W: 2 * h * b * c_a * c_g * c_r * 0.5 * m_q * rho_a * max(U, u)^2 / 1000
    limit_state: R - 0.16 * m_E * h * (G + Q + W)
    load_cases:
      Five years: {repeats: 10, absent: [q_short, u], maximum_of: {U: 5}}
      One day: {repeats: 50, absent: [U], maximum_of: {u: 3}}
