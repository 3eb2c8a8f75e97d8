# Section 4.2 of Abboubakar, Kom Regonne and Nyemb Ndjem Eone (2022), "Fractional dynamics of a
# transmission model of Zika disease". It is here to be compared with the paper. For an outbreak of
# your own, start from the town.
name: Abboubakar et al., as printed
notes:
  - >-
    The paper starts with 60% of people immune, so the infection barely holds its own although R0
    is 1.63.
  - The paper has no controls and no costs. Those here, the horizon and the period are ours.

model: zika-abboubakar

memory:
  order: 0.8            # the paper simulates 1, 0.9, 0.8, 0.7 and 0.6

time: {unit: day, horizon: 100, period: 5}

parameters:
  H: 1e5                # people
  M: 1.5 * H            # mosquitoes
  mu_h: 4e-5            # birth and death rate of people
  mu_v: 0.125           # and of mosquitoes
  gamma: 0.14           # rate of recovery
  beta: 0.05            # transmission from person to person
  a: 0.45               # bites per mosquito per day; the paper also runs 0.225, where R0 is 0.92
  b: 0.3                # the chance that a bite infects a person
  c: 0.4                # and a mosquito
  theta: 0.0034         # the share of an infected mosquito's offspring that are infected

initial:
  S_h: H - 60040
  I_h: 40
  R_h: 60000
  S_v: M - 100
  I_v: 100

# The bounds and prices are illustrative. Each cost is money per day.
controls:
  prevention: {max: 0.5, cost: 1e4 * prevention^2}
  safe_sex: {max: 0.5, cost: 4e3 * safe_sex^2}
  insecticide: {max: 0.15, cost: 1e5 * insecticide^2}
costs:
  currency: USD
  illustrative: true
  illness: 100 * I_h
