# The made-up town of the example "town", with work that teams do: houses sprayed, houses visited,
# and residents among whom Wolbachia is released. The plan comes as weekly work orders.
#
# Effects are sized on published trials, and every price is illustrative. Each programme is written
# out, to show its keys; 'controlplan models' lists those that you can take by name instead.
name: Field programmes in a town of 100,000
notes:
  - The town is made up. Its rates are plausible for Zika, but were not fitted to an outbreak.

model: zika-seair-sei
memory: {order: 0.8, time_scale: 30}

time:
  unit: day        # every rate, capacity and resource below is per day
  start: 2027-01-03
  horizon: 182     # work goes on for 26 weeks
  period: 7        # with one order a week
  follow_up: 364   # and the year after it counts too, so that postponing cases earns nothing

resources:
  workers: 60      # shared by the programmes that use them

programmes:
  spraying:
    description: Space spraying inside houses, which kills adult mosquitoes
    unit: house
    target: houses             # how many there are
    reachable: 0.7             # the rest are locked, or refuse
    unit_cost: 3
    half_life: 7               # the days in which cover halves
    uses: {workers: 1 / 25}    # a worker sprays 25 houses a day
    adds: {insecticide: 0.25}  # to the mosquitoes' daily death rate, at full cover
  larviciding:
    description: House visits that treat water containers, so that fewer mosquitoes emerge
    unit: house
    target: houses
    reachable: 0.8
    covered: 0.1               # on the first day, from routine visits
    unit_cost: 1
    half_life: 30
    uses: {workers: 1 / 30}
    cuts: {Lambda_v: 0.5}      # full cover halves the mosquitoes that emerge
  wolbachia:                   # it has no half-life, so it lasts
    description: Releases of mosquitoes with Wolbachia, which spreads and blocks the virus for good
    unit: resident
    target: population
    reachable: 0.95
    unit_cost: 13
    capacity: 1500             # residents a day
    lead_time: 28              # days before releases can begin
    delay: 84                  # from a release to its effect
    cuts: {beta_v: 0.8}

costs:
  currency: USD
  illustrative: true           # reports say so; remove it once the prices are your own
  per_count: {cases: 400}

# The example "town" explains each rate.
parameters:
  population: 100000
  houses: population / 4
  mosquitoes: 3 * population
  Lambda_h: mu_h * population
  Lambda_v: mu_v * mosquitoes
  mu_h: 1 / (75 * 365)
  mu_v: 1 / 14
  alpha_h: 1 / 6
  alpha_v: 1 / 10
  kappa_h: 1 / 6
  gamma_h: 1 / 6
  delta_v: 0.5
  beta_h: 0.4 / population
  beta_v: 0.5 / population
  tau_h: 0.6
  omega_h: 0.2
initial: {S_h: population - 100, E_h: 50, A_h: 40, I_h: 10, S_v: mosquitoes - 150, E_v: 100, I_v: 50}
