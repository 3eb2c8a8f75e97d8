# The made-up towns of the example "three-towns", with one budget and one pool of workers for
# spraying and larviciding. The plan comes as work orders by place. Every price is illustrative.
name: Field programmes in three towns
notes:
  - The towns are made up. The rates are plausible for Zika, but were not fitted to an outbreak.

model: zika-seair-sei
memory: {order: 0.9, time_scale: 30}
time: {unit: day, start: 2027-01-03, horizon: 140, period: 14}   # orders for 10 fortnights

places:
  # A row for each place, with the parameters in which it differs. The name of a CSV or Excel file
  # works here too. Coordinates put the places on a map.
  table:
    - {name: Port, population: 40000, mosquitoes_per_person: 4, seeded: 0.002,
       latitude: 10.4, longitude: -75.5}
    - {name: City, population: 200000, mosquitoes_per_person: 1.5, seeded: 0,
       latitude: 10.55, longitude: -75.25}
    - {name: Farms, population: 15000, mosquitoes_per_person: 3, seeded: 0,
       latitude: 10.35, longitude: -75.0}
  # The part of their time that residents of one place spend in another. Where nobody has measured
  # it, write instead   gravity: {away: 0.05}
  travel:
    - {from: Port, to: City, share: 0.1}
    - {from: City, to: Port, share: 0.02}
    - {from: Farms, to: City, share: 0.05}

# The example "town" explains each rate. What follows from a place's values is its own too.
parameters:
  houses: population / 4
  mosquitoes: mosquitoes_per_person * population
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
initial: {S_h: (1 - seeded) * population, E_h: seeded * population, S_v: mosquitoes}

# Each place has its own cover of each programme. 'controlplan models' lists the library's.
programmes:
  spraying: indoor-spraying
  larviciding: larviciding

resources:
  workers: 50                    # who go wherever they are needed, at no cost of travel

costs:
  currency: USD
  illustrative: true             # reports say so; remove it once the prices are your own
  illness: 100 * I_h + 20 * A_h  # per day, summed over the places

limits: {budget: 100000}         # for all three together
