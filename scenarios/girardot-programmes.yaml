# The Zika outbreak of 2015-16 in Girardot, Colombia, planned as if from its first week, with the
# library's field programmes. The example "girardot" gives the source of each rate and cost of illness.
name: Field programmes in Girardot, 2015
notes:
  - >-
    Illness is valued at about USD 78 for each case with symptoms, for complications and outpatient
    care only. What is worth doing turns on that value: try --set costs.per_count.cases=400.
  - >-
    As fitted at order 0.7, this scenario's human-to-human R0 is 6.98, above the 4.61 (4.11 to 5.16)
    that Rojas et al. (2016) estimated for the same outbreak with another model. If theirs is nearer
    the truth, less control would end transmission than is shown here.
  - >-
    From controlplan fit: mosquitoes per person, the share infected at the start and the share of
    cases reported were fitted to Girardot's weekly reports at order 0.7, with a typical error of
    32.9 cases a week. Cases here are all infections with symptoms, of which about 8% were reported.
  - >-
    The programmes are sized on published dengue trials, read in abstracts and excerpts. The number
    of workers and of houses is illustrative.

model: zika-seair-sei
memory: {order: 0.7, time_scale: 30}   # the fitted values below belong to these

time:
  unit: day
  start: 2015-10-18
  horizon: 182     # work goes on for 26 weeks
  period: 7
  follow_up: 364   # and the year after it counts too, so that postponing cases earns nothing

resources:
  workers: 60

# 'controlplan models indoor-spraying' shows a programme's values and their sources.
# To change one, write for example   spraying: {from: indoor-spraying, unit_cost: 4}
programmes:
  spraying: indoor-spraying
  larviciding: larviciding
  repellents: repellents
  wolbachia: wolbachia

costs:
  currency: USD
  illustrative: true             # reports say so; remove it once the prices are your own
  per_count:
    infections: 19               # complications, averaged over all infections
    cases: 96 * reporting        # outpatient care of those that are reported

parameters:
  population: 102225
  houses: population / 4
  mosquitoes_per_person: 4.811
  seeded: 2.42e-3
  reporting: 0.0823
  mosquitoes: mosquitoes_per_person * population
  Lambda_h: mu_h * population
  Lambda_v: mu_v * mosquitoes
  mu_h: 1 / (75 * 365)
  mu_v: 1 / 14
  alpha_h: 1 / 5.9
  alpha_v: 1 / 10
  kappa_h: 1 / 5.6
  gamma_h: 1 / 5.6
  omega_h: 0.27
  tau_h: 0.5
  delta_v: 0.5
  beta_h: 0.4 / population
  beta_v: 0.5 / population

initial:
  S_h: (1 - 3 * seeded) * population
  E_h: seeded * population
  A_h: (1 - omega_h) * seeded * population
  I_h: omega_h * seeded * population
  R_h: seeded * population
  S_v: (1 - seeded) * mosquitoes
  E_v: seeded * mosquitoes / 2
  I_v: seeded * mosquitoes / 2

fit:
  observes: reporting * cases
  error: least-squares
  estimate:
    mosquitoes_per_person: [0.02, 33]
    seeded: [1e-6, 0.2]
    reporting: [1e-4, 1]
  draws: girardot-draws.csv
