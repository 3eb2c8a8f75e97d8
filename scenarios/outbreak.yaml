# A new virus, such as Zika or chikungunya, among people who have not met it before.
# Set parameters.population, and give your case file in place of these simulated reports:
#
#   controlplan forecast scenario.yaml --data early-cases.csv
#   controlplan fit scenario.yaml --data early-cases.csv --out fit
#
# The rates are Zika's, from published abstracts. The prices are illustrative.
name: A new outbreak
model: zika-seair-sei

time:
  unit: day
  horizon: 182   # how long to plan for, after the last count
  period: 7

fit:
  observes: reporting * cases   # a period's report is a share of its new cases
  window: 1092                  # fit the file's last three years at most
  drift: beta_h                 # transmission changes in time, by as much as the counts ask for
  # drop_last: 2                # periods to leave out as incomplete; without it, the counts decide
  estimate:                     # each with the range in which it may lie
    mosquitoes_per_person: [0.1, 10]
    seeded: [1e-8, 0.05]
    reporting: [0.005, 1]

parameters:
  population: 100000   # YOUR population

  # Estimated by fit.
  mosquitoes_per_person: 2   # adult females
  seeded: 1e-4               # the share of people incubating at the start
  reporting: 0.1             # the share of cases with symptoms that are reported

  # Taken as known. Rates are per day.
  mosquitoes: mosquitoes_per_person * population
  Lambda_h: mu_h * population
  Lambda_v: mu_v * mosquitoes
  mu_h: 1 / (75 * 365)
  mu_v: 1 / 14               # mosquitoes live 11 to 20 days (Dantas et al. 2018; Shoukat et al. 2018)
  alpha_h: 1 / 5.9           # incubation in people (quoted in Dantas et al. 2018)
  alpha_v: 1 / 10            # and in mosquitoes (Kucharski et al. 2016)
  kappa_h: 1 / 5.6           # the infectious period (Kucharski et al. 2016)
  gamma_h: 1 / 5.6
  delta_v: 0.5               # bites a day (Funk et al. 2016)
  beta_h: 0.4 / population
  beta_v: 0.5 / population
  tau_h: 0.5                 # infectiousness without symptoms
  omega_h: 0.27              # the share with symptoms (Mitchell et al. 2019)

initial:
  S_h: (1 - 3 * seeded) * population
  E_h: seeded * population
  A_h: (1 - omega_h) * seeded * population
  I_h: omega_h * seeded * population
  R_h: seeded * population
  S_v: (1 - 2 * seeded) * mosquitoes
  E_v: seeded * mosquitoes
  I_v: seeded * mosquitoes

# cost is money per day at a given level.
controls:
  prevention: {max: 0.34, cost: population * (0.06 * prevention + 0.17 * prevention^2)}
  education: {max: 0.002, cost: population * (10 * education + 1e4 * education^2)}
  insecticide: {max: 0.15, cost: population * (0.05 * insecticide + 1.5 * insecticide^2)}

costs:
  currency: USD
  illustrative: true   # reports say so; remove it once the prices are your own
  # Complications per infection, and outpatient care per reported case.
  per_count: {infections: 19, cases: 96 * reporting}
