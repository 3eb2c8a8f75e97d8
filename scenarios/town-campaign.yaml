# The made-up town, with the rules that its field teams work under: for controlplan schedule.
# Every price is illustrative. The example "town" explains each rate.
name: Zika in a town of 100,000, in rounds
notes:
  - The town is made up. Its rates are plausible for Zika, but were not fitted to an outbreak.

model: zika-seair-sei
memory: {order: 0.8, time_scale: 30}
time:
  unit: day
  horizon: 364
  period: 7           # runs and rests below are counted in these weeks
  start: 2027-01-04   # a Monday; it gives the rounds their dates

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
  prevention:               # the share of bites prevented; without rules, any level each week
    max: 0.5
    cost: 4e4 * prevention^2
  education:                # the share newly protected each day
    max: 0.005
    cost: 4e8 * education^2
    campaign:
      levels: [0.0005, 0.001]
      min_run: 4
      max_starts: 1
      start_cost: 2000
  insecticide:              # the added death rate of mosquitoes
    max: 0.15
    cost: 4e5 * insecticide^2
    campaign:
      levels: [0.1, 0.15]     # two-thirds and full strength; a control can always be idle
      min_run: 3              # once out, the teams spray for at least 3 weeks
      min_rest: 2             # and then rest for at least 2
      max_starts: 4
      start_cost: 4000        # to call up the teams and the trucks

costs:
  currency: USD
  illustrative: true             # reports say so; remove it once the prices are your own
  illness: 100 * I_h + 20 * A_h  # per day: 100 for each sick person, 20 for each without symptoms

limits:
  budget: 1500000   # start costs included

# A programme of your own to show beside the calendar.
compare:
  light spraying all year: {insecticide: 0.05}
