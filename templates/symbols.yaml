# Symbols that several chapters use, so that the list of symbols words each of them once.
\alpha: Sensitivity factor, positive for a resistance and negative for an action
\beta: Reliability index
\beta_T: Target reliability index
\Delta\beta: Change in the reliability index
\gamma: Partial factor
\varphi: Capacity factor
\Phi: Standard normal distribution function
p_f: Probability of failure in the reference period
R_n: Nominal resistance
V_R: Coefficient of variation of the resistance
V_S: Coefficient of variation of the action effect
