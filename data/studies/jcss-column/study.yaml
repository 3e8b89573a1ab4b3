format: 1
title: Fifty-year reliability of a concrete column in a multi-storey sway frame
components:
  Column:
    description: The edge column of the bottom storey, in compression and bending.
    methods: [form, sorm, simulation]
    life: 50
    define:
      w: c_a * c_g * c_r * m_q * 0.5 * rho_a * max(U, u)^2 / 1e6
      H: L + n * h_s
      N_W: (n + 1) * a_1 * a_2 * t * rho_c * g / 2000
      N_imp: n * a_1 * a_2 * (q_long + q_short) / 2000
      N_wind: H^2 * a_2 * w / (6 * a_1)
      N: N_W + N_imp + N_wind
      A_s: 0.01 * b * h
      N_c: alpha * b * h * f_c
      K_2: min(1, (N_c + A_s * f_y - N) / (N_c / 2 + A_s * f_y))
      e_a: zeta * L / 2
      e_2: 0.2 * L^2 * K_2 * f_y / (0.9 * E * (h - d_1))
      M: L * w * H * a_2 / 8 + N * (e_a + e_2)
      M_s: A_s * f_y * (h - 2 * d_1) / 2
      M_R: M_s + h * N * (1 - N / N_c) / 2 if N < N_c / 2 else K_2 * (M_s + h * N_c / 8)
    limit_state: m_R * M_R - m_E * M
    load_cases:
      Five years: {repeats: 10, absent: [q_short, u], maximum_of: {U: 5}}
      One day: {repeats: 50, absent: [U], maximum_of: {u: 3}}
    sweep: {parameter: U, values: [24, 27, 30], label: Mean of the yearly wind speed (m/s)}
