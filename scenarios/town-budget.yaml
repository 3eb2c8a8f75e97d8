# The made-up town, when money is short and the clinics can take only so many at once.
# Every price is illustrative. The example "town" explains each rate.
name: Zika in a town of 100,000, on a budget
notes:
  - The town is made up. Its rates are plausible for Zika, but were not fitted to an outbreak.

# The question: what is the least illness that this budget can buy?
minimize: burden
limits:
  budget: 400000       # for all controls together, over the whole year
  always:
    - I_h <= 60        # never more than this many people sick at once

model: zika-seair-sei
memory: {order: 0.8, time_scale: 30}
time: {unit: day, horizon: 364, period: 7}   # a level for each of 52 weeks

parameters:
  population: 100000
  mosquitoes: 3 * population
  Lambda_h: mu_h * population
  Lambda_v: mu_v * mosquitoes
  mu_h: 1 / (75 * 365)
  mu_v: 1 / 14
  alpha_h: 1 / 6
  alpha_v: 1 / 10
  kappa_h: 1 / 6
  gamma_h: 1 / 6
  omega_h: 0.2
  tau_h: 0.6
  delta_v: 0.5
  beta_h: 0.4 / population
  beta_v: 0.5 / population

initial: {S_h: population - 100, E_h: 50, A_h: 40, I_h: 10, S_v: mosquitoes - 150, E_v: 100, I_v: 50}

# cost is money per day at a given level.
controls:
  prevention: {max: 0.5, cost: 4e4 * prevention^2}      # the share of bites prevented
  education: {max: 0.005, cost: 4e8 * education^2}      # the share newly protected each day
  insecticide: {max: 0.15, cost: 4e5 * insecticide^2}   # the added death rate of mosquitoes

costs:
  currency: USD
  illustrative: true             # reports say so; remove it once the prices are your own
  illness: 100 * I_h + 20 * A_h  # per day: 100 for each sick person, 20 for each without symptoms

# Nearly the whole budget on the same spraying all year, to show beside the plan.
compare:
  even spraying: {insecticide: 0.052}
