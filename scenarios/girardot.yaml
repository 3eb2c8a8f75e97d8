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
  draws:
    mosquitoes_per_person: [
      5.401, 4.298, 10.13, 4.493, 4.987, 4.691, 5.104, 4.724, 4.35, 5.191, 4.803, 4.819, 4.677,
      4.902, 4.525, 5.218, 4.573, 5.12, 4.281, 5.441, 6.446, 4.006, 5.497, 4.279, 4.646, 4.979,
      5.294, 4.476, 4.879, 4.949, 4.275, 5.431, 5.754, 4.371, 4.348, 5.278, 4.681, 4.945, 2.963,
      6.433, 5.175, 4.534, 4.63, 4.998, 4.518, 5.253, 4.963, 4.664, 4.407, 5.282, 5.085, 4.431,
      4.562, 5.128, 4.915, 4.707, 4.116, 5.385, 4.056, 5.596, 4.54, 5.045, 4.668, 4.958, 4.696,
      4.928, 5.236, 4.49, 4.521, 5.117, 4.831, 4.789, 4.7, 4.94, 5.051, 4.69, 5.153, 4.54, 4.244,
      5.644, 4.666, 5.013, 4.52, 5.143, 4.789, 4.835, 4.421, 5.257, 5.945, 3.853, 3.678, 6.37,
      4.481, 5.275, 4.753, 4.871, 6.798, 3.751, 4.548, 4.929, 5.01, 4.621, 5.004, 4.68, 4.158, 5.75,
      5.443, 3.996, 4.779, 4.846, 4.153, 5.522, 4.522, 5.222, 4.671, 4.956, 5.059, 4.575, 5.096,
      4.541, 4.575, 5.103, 4.777, 4.845, 4.843, 4.778, 4.837, 4.785, 4.876, 4.767, 3.461, 6.099,
      4.813, 4.933, 3.84, 5.868, 4.718, 5.14, 3.916, 6.044, 4.752, 4.872, 4.621, 5.083, 5.415,
      4.094, 5.102, 4.701, 4.118, 5.963, 4.927, 4.672, 4.21, 5.365, 4.87, 4.755, 3.992, 6.351, 4.47,
      5.177, 4.892, 4.792, 4.811, 5.088, 4.444, 5.258, 5.063, 4.574, 5.204, 4.488, 6.675, 3.161,
      4.838, 4.781, 6.14, 3.879, 4.769, 4.863, 5.067, 4.894, 5.169, 4.536, 4.537, 5.209, 6.984,
      3.017, 4.264, 5.537, 4.887, 4.728, 4.928, 4.699, 5.761, 4.142, 4.772, 4.851, 4.712, 4.912,
      4.714, 4.978]
    reporting: [
      0.07546, 0.09012, 0.0582, 0.09197, 0.07553, 0.08897, 0.07196, 0.09128, 0.07958, 0.08616,
      0.07821, 0.08651, 0.08218, 0.08306, 0.08176, 0.08205, 0.08974, 0.07485, 0.08183, 0.08268,
      0.05885, 0.1092, 0.08221, 0.08208, 0.08151, 0.08304, 0.06775, 0.09734, 0.08577, 0.07738,
      0.08742, 0.078, 0.07402, 0.08946, 0.08485, 0.08054, 0.078, 0.08675, 0.1083, 0.07547, 0.08147,
      0.08264, 0.07882, 0.08587, 0.09281, 0.07161, 0.0768, 0.08809, 0.08573, 0.07894, 0.08005,
      0.08645, 0.08464, 0.07989, 0.08553, 0.07913, 0.0939, 0.07561, 0.08691, 0.0797, 0.07626,
      0.08843, 0.07922, 0.08543, 0.07701, 0.08788, 0.08129, 0.08266, 0.08876, 0.07626, 0.09045,
      0.07484, 0.09183, 0.07339, 0.08393, 0.08003, 0.08083, 0.08335, 0.0822, 0.08134, 0.09585,
      0.06878, 0.07929, 0.08508, 0.07537, 0.08977, 0.08733, 0.0775, 0.07739, 0.08988, 0.09722,
      0.07255, 0.09178, 0.07285, 0.08301, 0.08151, 0.06537, 0.1036, 0.08008, 0.08715, 0.07648,
      0.08846, 0.06765, 0.09692, 0.08202, 0.08205, 0.07885, 0.09009, 0.08152, 0.08298, 0.09186,
      0.07508, 0.08767, 0.07656, 0.07847, 0.08622, 0.08503, 0.07959, 0.08342, 0.08112, 0.091,
      0.07388, 0.0886, 0.07638, 0.07838, 0.08634, 0.08117, 0.08338, 0.07404, 0.0909, 0.1009,
      0.07338, 0.08632, 0.07767, 0.09734, 0.07244, 0.08377, 0.07959, 0.08548, 0.07997, 0.08933,
      0.07574, 0.08392, 0.08021, 0.0806, 0.08718, 0.07902, 0.08415, 0.08505, 0.07849, 0.08092,
      0.08517, 0.09247, 0.07461, 0.08013, 0.08443, 0.09709, 0.06958, 0.08418, 0.08039, 0.08513,
      0.07938, 0.08164, 0.08093, 0.0842, 0.08038, 0.07411, 0.09128, 0.07238, 0.09327, 0.07242,
      0.1063, 0.09762, 0.0669, 0.07058, 0.09733, 0.07827, 0.08698, 0.07871, 0.08354, 0.08135,
      0.0828, 0.08022, 0.08518, 0.07016, 0.1144, 0.08271, 0.082, 0.08162, 0.08307, 0.08662, 0.07811,
      0.08161, 0.08243, 0.0817, 0.08282, 0.07948, 0.08514, 0.08238, 0.08166]
    seeded: [
      0.001652, 0.003452, 0.0001881, 0.0024, 0.001948, 0.002874, 0.002267, 0.002288, 0.002832,
      0.002168, 0.002559, 0.002294, 0.002149, 0.002815, 0.002714, 0.002042, 0.002762, 0.002037,
      0.003506, 0.001646, 0.0009939, 0.003638, 0.001619, 0.003271, 0.002909, 0.002022, 0.001912,
      0.00286, 0.001914, 0.002642, 0.004034, 0.001417, 0.0009061, 0.004411, 0.003168, 0.00183,
      0.002338, 0.002511, 0.01045, 0.0008103, 0.002116, 0.002684, 0.002899, 0.002028, 0.003097,
      0.001687, 0.002062, 0.002844, 0.003065, 0.001855, 0.00165, 0.003897, 0.002545, 0.002163,
      0.002054, 0.002863, 0.003212, 0.00215, 0.004086, 0.001473, 0.002807, 0.002135, 0.002905,
      0.002022, 0.002891, 0.002034, 0.001689, 0.003222, 0.002886, 0.002038, 0.002263, 0.002599,
      0.003162, 0.001776, 0.002448, 0.002112, 0.001954, 0.002863, 0.003673, 0.00144, 0.002727,
      0.002057, 0.002797, 0.00208, 0.002291, 0.002559, 0.00306, 0.001911, 0.001132, 0.005064,
      0.005089, 0.000843, 0.002786, 0.001958, 0.002848, 0.002059, 0.0006935, 0.004453, 0.00205,
      0.003077, 0.002234, 0.002626, 0.002069, 0.002699, 0.003312, 0.001411, 0.001722, 0.003884,
      0.002591, 0.002262, 0.003399, 0.001633, 0.003464, 0.00155, 0.002471, 0.002375, 0.002034,
      0.002887, 0.002113, 0.002782, 0.002996, 0.001882, 0.002337, 0.002513, 0.002149, 0.002734,
      0.002549, 0.002305, 0.002034, 0.00281, 0.007429, 0.0008429, 0.001987, 0.002744, 0.004495,
      0.001232, 0.003355, 0.001454, 0.004222, 0.001114, 0.002409, 0.002435, 0.003301, 0.001676,
      0.001828, 0.003651, 0.001661, 0.00307, 0.003987, 0.001016, 0.003141, 0.001888, 0.003457,
      0.001835, 0.002302, 0.002544, 0.003262, 0.001227, 0.002975, 0.001976, 0.00282, 0.00194,
      0.002938, 0.001612, 0.003617, 0.001586, 0.001992, 0.00294, 0.002374, 0.002455, 0.0006574,
      0.007792, 0.002508, 0.002286, 0.0008111, 0.005257, 0.003348, 0.001779, 0.00247, 0.001845,
      0.002076, 0.00267, 0.001951, 0.002577, 0.0004907, 0.006425, 0.002926, 0.001691, 0.002566,
      0.002279, 0.002395, 0.002449, 0.001327, 0.003602, 0.00262, 0.00224, 0.002329, 0.002522,
      0.002999, 0.001855]
