# A made-up province of six places that share one budget. Every price is illustrative.
#
#   controlplan allocate scenario.yaml province-places.csv --budget 500000 --out results
#
# The table has a row per place. A column that is named after a parameter below replaces it in that
# place; floor and cap bound what a place may get, and cases are those reported so far.
# The example "town" explains each rate.
name: Zika in a province of six places
notes:
  - The places are made up. The rates are plausible for Zika, but were not fitted to an outbreak.

model: zika-seair-sei
memory: {order: 0.8, time_scale: 30}
time: {unit: day, horizon: 182, period: 14}   # a level for each of 13 fortnights

parameters:
  # The table gives these three for each place.
  population: 100000
  mosquitoes_per_person: 3
  seeded: 0.001                  # the share of people incubating on the first day

  mosquitoes: mosquitoes_per_person * population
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

# Starting values and prices are written in terms of the population, so that they follow each
# place's size.
initial:
  S_h: (1 - 2 * seeded) * population
  E_h: seeded * population
  A_h: (1 - omega_h) * seeded * population
  I_h: omega_h * seeded * population
  S_v: (1 - seeded) * mosquitoes
  E_v: seeded * mosquitoes / 2
  I_v: seeded * mosquitoes / 2

controls:
  prevention:      # the share of bites prevented
    max: 0.5
    cost: population * (0.02 * prevention + 0.4 * prevention^2)
  insecticide:     # the added death rate of mosquitoes, per day
    max: 0.15
    cost: population * (0.05 * insecticide + 3 * insecticide^2)

costs:
  currency: USD
  illustrative: true             # reports say so; remove it once the prices are your own
  illness: 100 * I_h + 20 * A_h  # per day: 100 for each sick person, 20 for each without symptoms
