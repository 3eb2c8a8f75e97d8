# A made-up town with plausible Zika rates: the file to copy for an outbreak of your own.
# Every price in it is illustrative.
#
# Any value under parameters, initial and costs may be arithmetic, such as 1 / 14 or 3 * population.
# Write decimals with a point. To try a change without editing, add for example
# --set parameters.population=250000 to the command.
name: Zika in a town of 100,000
notes:
  - The town is made up. Its rates are plausible for Zika, but were not fitted to an outbreak.

# People are susceptible (S_h), incubating (E_h), infectious without symptoms (A_h), sick (I_h) or
# immune (R_h). Mosquitoes are susceptible (S_v), incubating (E_v) or infectious (I_v).
model: zika-seair-sei

memory:
  order: 0.8       # 1 is the ordinary model; the lower, the more the outbreak's past weighs
  time_scale: 30   # days; below order 1, change is faster before about this time and slower after

time:
  unit: day        # every rate and every running cost below is per day
  horizon: 364     # how far ahead to plan
  period: 7        # each control keeps one level for a week
  # start: 2027-01-03   # gives the plan calendar dates
  # follow_up: 182      # also counts the illness of so many days after the programme ends

parameters:
  population: 100000
  mosquitoes: 3 * population     # adult females

  Lambda_h: mu_h * population    # births a day, which balance deaths
  Lambda_v: mu_v * mosquitoes    # mosquitoes that emerge each day
  mu_h: 1 / (75 * 365)           # people live 75 years
  mu_v: 1 / 14                   # mosquitoes live 14 days

  alpha_h: 1 / 6                 # 6 days of incubation in people
  alpha_v: 1 / 10                # 10 days in mosquitoes
  kappa_h: 1 / 6                 # infectious for 6 days without symptoms
  gamma_h: 1 / 6                 # and for 6 days with them
  omega_h: 0.2                   # the share of infections that bring symptoms
  tau_h: 0.6                     # how infectious people without symptoms are, beside the sick

  delta_v: 0.5                   # bites per mosquito per day
  beta_h: 0.4 / population       # 0.4: the chance that an infectious bite infects a person
  beta_v: 0.5 / population       # 0.5: the chance that biting a sick person infects a mosquito

# The first day. Compartments that are left out start at 0.
initial:
  S_h: population - 100
  E_h: 50
  A_h: 40
  I_h: 10
  S_v: mosquitoes - 150
  E_v: 100
  I_v: 50

# max is the most that you could achieve; cost is money per day at a given level.
# With a squared cost, twice the level costs four times as much: the easy gains come first.
controls:
  prevention:      # the share of bites prevented, by repellent and screens
    max: 0.5
    cost: 4e4 * prevention^2     # 10,000 a day at the maximum
  education:       # the share of susceptible people who protect themselves for good, each day
    max: 0.005
    cost: 4e8 * education^2      # 10,000 a day at the maximum
  insecticide:     # the added death rate of mosquitoes, per day
    max: 0.15
    cost: 4e5 * insecticide^2    # 9,000 a day at the maximum

# The plan makes the sum of these costs and those of the controls as small as it can be.
costs:
  currency: USD
  illustrative: true             # reports say so; remove it once the prices are your own
  illness: 100 * I_h + 20 * A_h  # per day: 100 for each sick person, 20 for each without symptoms

# What the plan must keep to; the example town-budget uses both.
# limits:
#   budget: 600000
#   always: [I_h <= 25]

# Programmes of your own to show beside the plan, each at constant levels.
compare:
  steady spraying: {insecticide: 0.1}
  half of everything: {prevention: 0.25, education: 0.0025, insecticide: 0.075}
