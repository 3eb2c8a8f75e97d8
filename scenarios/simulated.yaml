# From a case file to a plan. The town is made up and its reports are SIMULATED, so the true values
# are known. Try:
#
#   controlplan fit scenario.yaml --out fit
#   controlplan optimize fit/fitted.yaml
#
# The reports were made by this command, which gives the true values:
#
#   python -m controlplan.calibration.simulated_series scenarios/simulated.yaml
#       mosquitoes_per_person=2 seeded=5e-4 reporting=0.15 order=0.8
#       --weeks 26 --dispersion 0.02 --seed 0 > scenarios/simulated-cases.csv
name: A fit to simulated Zika reports
notes:
  - The town is made up, and its case reports are simulated.

model: zika-seair-sei

memory:
  order: 0.9       # a first guess: the fit estimates it
  time_scale: 30   # days

time:
  unit: day
  start: 2027-01-03   # time 0; without it, the first date in the data
  horizon: 364        # only reports up to here are fitted
  period: 7

fit:
  data: simulated-cases.csv     # or give --data FILE
  observes: reporting * cases   # what a week's report is: a share of that week's new cases
  error: negative-binomial      # or poisson, or least-squares
  drop_last: 0                  # how many of the last weeks are still incomplete
  estimate:                     # each with the range in which to look for it
    mosquitoes_per_person: [0.1, 30]
    seeded: [1e-6, 0.05]
    reporting: [0.001, 1]
    order: [0.5, 1]

parameters:
  population: 100000

  # First guesses.
  mosquitoes_per_person: 5
  seeded: 1e-3                   # the share of people incubating on the first day
  reporting: 0.05                # the share of cases that reach the surveillance system

  # Taken as known. The example town explains each.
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

# One estimate, seeded, sets them all: case counts cannot tell several starting values apart.
initial:
  S_h: (1 - 2 * seeded) * population
  E_h: seeded * population
  A_h: (1 - omega_h) * seeded * population
  I_h: omega_h * seeded * population
  S_v: (1 - seeded) * mosquitoes
  E_v: seeded * mosquitoes / 2
  I_v: seeded * mosquitoes / 2

controls:
  prevention: {max: 0.5, cost: 4e4 * prevention^2}
  education: {max: 0.005, cost: 4e8 * education^2}
  insecticide: {max: 0.15, cost: 4e5 * insecticide^2}

costs:
  currency: USD
  illustrative: true             # reports say so; remove it once the prices are your own
  illness: 100 * I_h + 20 * A_h
