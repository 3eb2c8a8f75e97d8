# Section 5.2 of Rezapour, Mohammadi and Jajarmi (2020), "A new mathematical model for Zika virus
# transmission". It is here to be compared with the paper. For an outbreak of your own, start from
# the town.
name: Rezapour et al., as printed
notes:
  - >-
    In this model nobody recovers, people live 250 days and mosquitoes 714. It shows the paper's
    mathematics and describes no real outbreak.
  - The paper has no controls and no costs. Those here, the horizon and the period are ours.

model: zika-rezapour

memory:
  order: 0.9            # the paper simulates 1, 0.98, 0.96, 0.94, 0.92 and 0.9
  time_scale: 0.99      # its θ

time: {unit: day, horizon: 400, period: 10}

parameters:
  Lambda_h: 1.2         # births a day
  Lambda_m: 0.3         # mosquitoes that emerge each day
  k_1: 0.004            # death rate of people
  k_2: 0.0014           # and of mosquitoes
  beta_1: 0.125e-4      # transmission from person to person
  beta_2: 0.4e-4        # from mosquito to person
  mu: 0.475e-5          # from person to mosquito

initial: {S_h: 800, I_h: 200, S_m: 600, I_m: 300}

# The bounds and prices are illustrative. Each cost is money per day.
controls:
  prevention: {max: 0.7, cost: 600 * prevention^2}
  safe_sex: {max: 0.7, cost: 400 * safe_sex^2}
  insecticide: {max: 0.05, cost: 2e5 * insecticide^2}
costs:
  currency: USD
  illustrative: true
  illness: 2 * I_h
