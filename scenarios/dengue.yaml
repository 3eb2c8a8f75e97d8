# A model of your own: one dengue serotype in a made-up city with a rainy season.
# Every rate and price is illustrative: plausible in size, but from no study and no fit.
#
# The model is written out below as compartments and the flows between them. Any other name in it
# gets its value under parameters or controls.
name: Dengue in a city of 250,000
notes:
  - The city is made up. Its rates are illustrative, and were not fitted to an outbreak.
  - >-
    The model has one serotype. It leaves out second infections, which are more often severe, and
    the births and deaths of people, so it suits one season only.

model:
  name: Dengue with larvae and a rainy season
  compartments:
    S: Susceptible people
    E: People incubating
    I: Infectious people, with or without symptoms
    R: Immune people
    L: Larvae and pupae
    M: Susceptible mosquitoes
    W: Mosquitoes incubating
    V: Infectious mosquitoes
  infected: [E, I, W, V]   # R0 is worked out from these, and from the flows marked as infection
  hosts: [E, I]
  definitions:
    adult_death: mosquito_death + spraying
  flows:                   # each rate is in individuals per day
    - {from: S, to: E, rate: bites * to_person * V * S / population, infection: true, count: infections}
    - {from: E, to: I, rate: symptomatic * onset * E, count: cases}
    - {from: E, to: I, rate: (1 - symptomatic) * onset * E}
    - {from: I, to: R, rate: recovery * I}
    - {to: L, rate: hatching * (1 - clean_up)}
    - {from: L, rate: larval_death * L}
    - {from: L, to: M, rate: emergence * L}
    - {from: M, to: W, rate: bites * to_mosquito * M * I / population, infection: true}
    - {from: W, to: V, rate: incubation * W}
    - {from: M, rate: adult_death * M}
    - {from: W, rate: adult_death * W}
    - {from: V, rate: adult_death * V}
  # Without births, any number of immune people is a steady state: this says which one R0 is for.
  disease_free:
    S: (1 - immune) * population
    R: immune * population
    L: hatching * (1 - clean_up) / (emergence + larval_death)
    M: emergence * hatching * (1 - clean_up) / (emergence + larval_death) / (mosquito_death + spraying)
  # Reports print these descriptions.
  descriptions:
    infections: New infections, with or without symptoms
    cases: New cases with symptoms, reported or not
  controls:
    clean_up: Share of breeding sites kept empty (0 to 1)
    spraying: Extra death rate of adult mosquitoes (per day)
  parameters:
    population: People in the city
    immune: Share of people immune at the start
    bites: Bites per mosquito (per day)
    to_person: Chance that an infectious mosquito's bite infects
    to_mosquito: Chance that biting an infectious person infects a mosquito
    onset: Rate at which incubation ends in people (per day)
    symptomatic: Share of infections that bring symptoms
    recovery: Rate at which people stop being infectious (per day)
    hatching: Female larvae that hatch in the city (per day)
    emergence: Rate at which larvae become adults (per day)
    larval_death: Death rate of larvae (per day)
    incubation: Rate at which incubation ends in mosquitoes (per day)
    mosquito_death: Death rate of adult mosquitoes (per day)

# Without a memory section the order is 1: ordinary differential equations.
time: {unit: day, horizon: 364, period: 14}   # a level for each of 26 fortnights

parameters:
  population: 250000
  immune: 0.3
  bites: 0.5
  to_person: 0.35
  to_mosquito: 0.35
  onset: 1 / 6
  symptomatic: 0.25
  recovery: 1 / 5
  emergence: 1 / 10
  larval_death: 1 / 10
  incubation: 1 / 10
  mosquito_death: 1 / 12

  mosquitoes: 2 * population              # adult females, on average over the year
  rain: 1 + 0.8 * sin(2 * pi * t / 364)   # t is the day: wettest on day 91, driest on day 273
  larvae: mosquitoes * mosquito_death / emergence
  hatching: rain * larvae * (emergence + larval_death)

initial:
  S: (1 - immune) * population - 100
  E: 50
  I: 50
  R: immune * population
  L: larvae
  M: mosquitoes - 150
  W: 75
  V: 75

# cost is money per day at a given level.
controls:
  clean_up: {max: 0.6, cost: 2e4 * clean_up^2}    # 7,200 a day at the maximum
  spraying: {max: 0.15, cost: 1e6 * spraying^2}   # 22,500 a day at the maximum

costs:
  currency: USD
  illustrative: true        # reports say so; remove it once the prices are your own
  per_count: {cases: 300}   # care and lost work, averaged over mild and severe cases
