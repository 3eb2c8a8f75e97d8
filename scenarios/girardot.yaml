# The Zika outbreak of 2015-16 in Girardot, Colombia, planned as if from its first week.
#
# The case reports are those of Rojas et al. (2016), added up over Sunday-to-Saturday weeks.
# Other published figures are cited where they are used. They were read in abstracts, excerpts and
# the epireview table, not in the full papers. The prices of the controls are illustrative.
name: Zika in Girardot, 2015
notes:
  - >-
    As fitted at order 0.7, this scenario's human-to-human R0 is 6.98, above the 4.61 (4.11 to 5.16)
    that Rojas et al. (2016) estimated for the same outbreak with another model. If theirs is nearer
    the truth, less control would end transmission than is shown here.
  - >-
    From controlplan fit: mosquitoes per person, the share infected at the start and the share of
    cases reported were fitted to Girardot's weekly reports at order 0.7, with a typical error of
    32.9 cases a week. Cases here are all infections with symptoms, of which about 8% were reported.
  - >-
    The other rates and the costs of illness come from abstracts, excerpts and the epireview table,
    not from the full papers. The costs and effects of control are sized on dengue programmes; no
    published price of a spraying round was found. Dollars are as published, not adjusted for
    inflation.

# People are susceptible (S_h), incubating (E_h), infectious without symptoms (A_h), sick (I_h) or
# immune (R_h). Mosquitoes are susceptible (S_v), incubating (E_v) or infectious (I_v).
model: zika-seair-sei

# The fitted values below belong to this order and time scale: fit again if you change either.
memory:
  order: 0.7       # 1 is the ordinary model; the lower, the more the outbreak's past weighs
  time_scale: 30   # days

time:
  unit: day        # every rate and every running cost below is per day
  start: 2015-10-18
  horizon: 182     # 26 weeks
  period: 7        # each control keeps one level for a week

parameters:
  population: 102225

  # From controlplan fit, as the section fit below sets it up.
  mosquitoes_per_person: 4.811
  seeded: 2.42e-3                # the share of people incubating on the first day
  reporting: 0.0823              # the share of cases that reach the surveillance system

  mosquitoes: mosquitoes_per_person * population
  Lambda_h: mu_h * population    # births a day, which balance deaths
  Lambda_v: mu_v * mosquitoes    # mosquitoes that emerge each day
  mu_h: 1 / (75 * 365)           # people live 75 years
  # Mosquitoes live 11 to 20 days (Dantas et al. 2018, doi:10.1016/j.amc.2018.06.024;
  # Shoukat et al. 2018, doi:10.1186/s12916-018-1091-x).
  mu_v: 1 / 14

  # Incubation takes 5.9 days in people (quoted by Dantas et al.) and 10 in mosquitoes, and people
  # are infectious for 5.6 days (Kucharski et al. 2016, doi:10.1371/journal.pntd.0004726).
  alpha_h: 1 / 5.9
  alpha_v: 1 / 10
  kappa_h: 1 / 5.6               # without symptoms
  gamma_h: 1 / 5.6               # with them
  # 27% of infections brought symptoms on Yap (Mitchell et al. 2019, doi:10.1093/aje/kwy189).
  omega_h: 0.27
  # Infectiousness without symptoms, beside the sick; Shoukat et al. try 0.1 to 0.9.
  tau_h: 0.5

  # Bites per mosquito per day; Funk et al. 2016 (doi:10.1371/journal.pntd.0005173) allow 0.3 to 1.
  delta_v: 0.5
  # The chance of infection per bite. Published values run from 0.1 to 0.75 for people
  # (doi:10.1073/pnas.1614303114), and from 0.285 to 0.395 both ways (Shoukat et al.).
  beta_h: 0.4 / population       # mosquito to person
  beta_v: 0.5 / population       # person to mosquito

# On the first day as many people are infectious, and as many immune, as are incubating.
initial:
  S_h: (1 - 3 * seeded) * population
  E_h: seeded * population
  A_h: (1 - omega_h) * seeded * population
  I_h: omega_h * seeded * population
  R_h: seeded * population
  S_v: (1 - seeded) * mosquitoes
  E_v: seeded * mosquitoes / 2
  I_v: seeded * mosquitoes / 2

# max is the most that could be achieved; cost is money per day at a given level.
# Each price is illustrative: its size follows the source beside it, and its shape is our own.
controls:
  # The share of bites prevented. A spatial repellent had 34.1% efficacy
  # (doi:10.1073/pnas.2118283119); households spent $4.61 a month (doi:10.1186/s12889-017-4303-y).
  prevention:
    max: 0.34
    cost: population * (0.06 * prevention + 0.17 * prevention^2)
  # The share of susceptible people who protect themselves for good, each day. Community
  # mobilisation cost $7.47 to $16.72 per person-year (Tschampl et al. 2020, Int J Infect Dis 94:59)
  # and gave 29.5% fewer infections (Andersson et al. 2015, doi:10.1136/bmj.h3267).
  education:
    max: 0.002
    cost: population * (10 * education + 1e4 * education^2)
  # The added death rate of mosquitoes, per day. Indoor spraying in Iquitos left 60% to 83% fewer
  # adults (PMC5906025); a routine programme cost $0.88 to $0.99 per person-year
  # (Salinas-López et al. 2018, doi:10.1590/0102-311X00044518).
  insecticide:
    max: 0.15
    cost: population * (0.05 * insecticide + 1.5 * insecticide^2)

costs:
  currency: USD
  illustrative: true             # reports say so; remove it once the prices are your own
  per_count:
    # Microcephaly and Guillain-Barré syndrome, averaged over all infections: about $8 of care and
    # 0.0022 healthy years at $5,181 each. The arithmetic is ours, from Alfaro-Murillo et al. 2016
    # (doi:10.1371/journal.pntd.0004743), Méndez et al. 2017 (doi:10.1186/s13690-017-0233-5),
    # Moore et al. 2020 (doi:10.1371/journal.pntd.0008640) and doi:10.1093/heapol/czab146.
    infections: 19
    # A reported case costs what an outpatient with dengue does in Colombia
    # (Castro Rodríguez et al. 2015, doi:10.4269/ajtmh.14-0386).
    cases: 96 * reporting

# The daily reports are published under CC BY 4.0 as raw/zika_girardot_2015 in
# github.com/reconhub/outbreaks (doi:10.2807/1560-7917.ES.2016.21.28.30283). To fit them again:
#   controlplan fit scenario.yaml --data FILE --per week --out fit
fit:
  observes: reporting * cases
  error: least-squares
  estimate:
    mosquitoes_per_person: [0.02, 33]
    seeded: [1e-6, 0.2]
    reporting: [1e-4, 1]
  # That fit's 200 joint draws, to four digits. optimize --samples draws from them.
  draws: girardot-draws.csv
