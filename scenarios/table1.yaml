# Table 1 of Helikumi, Lolika, Makau, Ndambuki and Mhlanga, "Modeling Zika Virus Disease Dynamics
# with Control Strategies", with the paper's starting values and its constant levels of control.
# It is here to be compared with the paper. For an outbreak of your own, start from the town.
name: Helikumi et al., Table 1 as printed
notes:
  - >-
    Table 1 gives people and mosquitoes a death rate of 27.9113 a day, which is a life of 52
    minutes. With it R0 is about 0.02 and the infection dies out with no control at all, so the
    paper's thresholds cannot follow from these values.
  - >-
    The paper has no costs, and only ranges for Lambda_v, delta_v, tau_h and omega_h. The costs
    and those four values are ours.

model: zika-seair-sei

memory:
  order: 0.5
  raise_to_order: all   # as in the paper, each parameter and control enters as value^order

time:
  unit: day
  horizon: 80
  period: 2             # each control keeps one level for two days

parameters:
  # As printed.
  Lambda_h: 287460      # births a day
  mu_h: 27.9113         # death rate of people
  mu_v: 27.9113         # death rate of mosquitoes
  alpha_h: 0.055        # rate at which incubation ends in people
  alpha_v: 0.055        # and in mosquitoes
  kappa_h: 0.004        # rate of recovery without symptoms
  gamma_h: 0.004        # and with them
  beta_h: 0.00195       # transmission from mosquito to person
  beta_v: 0.63          # and from person to mosquito

  # Our choices, where the table gives a range.
  Lambda_v: 400         # mosquitoes that emerge each day
  delta_v: 0.5          # bites per mosquito per day
  tau_h: 0.5            # how infectious people without symptoms are, beside the sick
  omega_h: 0.5          # the share of infections that bring symptoms

initial: {S_h: 6000, E_h: 50, A_h: 50, I_h: 5, R_h: 10, S_v: 100, E_v: 2, I_v: 10}

# These costs are illustrative weights, in no currency.
controls:
  prevention: {max: 1, cost: prevention^2}     # the paper's η
  education: {max: 1, cost: education^2}       # θ
  insecticide: {max: 1, cost: insecticide^2}   # ε
costs:
  illustrative: true
  illness: 10 * (E_h + A_h + I_h)

# The constant levels that the paper studies.
compare:
  insecticide 0.2: {insecticide: 0.2}
  education 0.9: {education: 0.9}
  prevention 0.5: {prevention: 0.5}
  prevention 0.75: {prevention: 0.75}
  prevention 0.9: {prevention: 0.9}
