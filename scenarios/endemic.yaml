# Dengue that comes year after year. Set parameters.population, and give your case file:
#
#   controlplan forecast scenario.yaml --data cases.csv
#   controlplan fit scenario.yaml --data cases.csv --weather station.csv --out fit
#
# The fit estimates a yearly season; with --weather, the part of it that weather leaves unexplained.
# The rates are plausible for dengue, but from no one study. The prices are illustrative.
name: Dengue, year after year
model: dengue-larvae

time:
  unit: day
  horizon: 182   # how long to plan for, after the last count
  period: 7

fit:
  observes: reporting * cases   # a period's report is a share of its new cases
  window: 1456                  # fit the file's last four years at most
  drift: beta_h                 # transmission changes in time, by as much as the counts ask for
  # drop_last: 2                # periods to leave out as incomplete; without it, the counts decide
  estimate:                     # each with the range in which it may lie
    mosquitoes_per_person: [0.2, 20]
    seeded: [1e-8, 0.05]
    reporting: [0.005, 1]
    imported: [1e-9, 1e-4]
    season_cos: [-1.5, 1.5]
    season_sin: [-1.5, 1.5]

parameters:
  population: 100000   # YOUR population

  # Estimated by fit.
  mosquitoes_per_person: 2   # adult females, at 27 °C and 4 mm of rain a day
  seeded: 1e-4               # the share of people incubating at the start
  reporting: 0.1             # the share of cases with symptoms that are reported
  imported: 1e-6             # a susceptible person's daily chance of infection elsewhere
  season_cos: 0              # together, the size and the timing of the season
  season_sin: 0.5

  # --weather puts series in place of these two.
  temperature: 27   # °C
  rain: 4           # mm a day
  rain_fed: 0.5     # the share of breeding sites that depend on rain

  # Taken as known. Rates are per day, and the mosquito's are at 27 °C.
  immune: 0.5                # the share of people immune at the start
  waning: 1 / (10 * 365)
  season: exp(season_cos * cos(2 * pi * t / 365.25) + season_sin * sin(2 * pi * t / 365.25))
  mosquitoes: mosquitoes_per_person * population
  Lambda_h: mu_h * population
  Lambda_v: mu_v * mosquitoes * season
  fertility: 3.6             # 7.9 eggs a day, 91% surviving, half female (Mordecai et al. 2017)
  development: 0.116         # (Mordecai et al. 2017)
  alpha_v: 0.126             # (Mordecai et al. 2017)
  mu_h: 1 / (75 * 365)
  mu_v: 1 / 14               # in the field; in the laboratory mosquitoes live twice as long
  alpha_h: 1 / 5.9
  kappa_h: 1 / 5
  gamma_h: 1 / 5
  delta_v: 0.5
  beta_h: 0.4 / population
  beta_v: 0.5 / population
  tau_h: 0.5                 # infectiousness without symptoms
  omega_h: 0.25              # the share with symptoms

initial:
  S_h: (1 - immune) * (1 - 2 * seeded) * population
  E_h: seeded * population
  A_h: (1 - omega_h) * seeded * population
  I_h: omega_h * seeded * population
  R_h: immune * (1 - 2 * seeded) * population
  L_v: Lambda_v / development
  S_v: (1 - 2 * seeded) * Lambda_v / mu_v
  E_v: seeded * Lambda_v / mu_v
  I_v: seeded * Lambda_v / mu_v

# cost is money per day at a given level.
controls:
  prevention: {max: 0.34, cost: population * (0.06 * prevention + 0.17 * prevention^2)}
  education: {max: 0.002, cost: population * (10 * education + 1e4 * education^2)}
  insecticide: {max: 0.15, cost: population * (0.05 * insecticide + 1.5 * insecticide^2)}

costs:
  currency: USD
  illustrative: true   # reports say so; remove it once the prices are your own
  # A case with symptoms loses 0.043 healthy years (O'Reilly et al. 2019), at USD 5,181 each as in
  # Colombia. A reported one also costs USD 96 in care (Castro Rodríguez et al. 2015).
  per_count: {cases: 0.043 * 5181 + 96 * reporting}
