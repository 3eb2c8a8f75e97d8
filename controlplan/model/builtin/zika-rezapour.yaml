# Zika between people and mosquitoes, each susceptible or infected for life, and from person to
# person. These are the paper's equations (2); its theta is the scenario's memory.time_scale.
#
# The paper has no controls. The three here are our addition, and at 0 they leave its equations.
name: zika-rezapour
source: >-
  Rezapour, Mohammadi and Jajarmi (2020), "A new mathematical model for Zika virus transmission"

compartments:
  S_h: Susceptible people
  I_h: Infected people
  S_m: Susceptible mosquitoes
  I_m: Infected mosquitoes
infected: [I_h, I_m]
hosts: [I_h]

parameters:
  Lambda_h: Births and arrivals (people per unit time)
  Lambda_m: Emergence of adult mosquitoes (mosquitoes per unit time)
  k_1: Death rate of people (per unit time)
  k_2: Natural death rate of mosquitoes (per unit time)
  beta_1: Transmission from person to person (per infected person per unit time)
  beta_2: Transmission from mosquito to person (per infected mosquito per unit time)
  mu: Transmission from person to mosquito (per infected person per unit time)

controls:
  prevention: Share of bites prevented (0 to 1; our addition to the paper's model)
  safe_sex: Share of transmission between people prevented (0 to 1; our addition)
  insecticide: Extra death rate of mosquitoes from spraying (per unit time; our addition)

descriptions:
  infections: New infections of people, by either route

definitions:
  from_people: (1 - safe_sex) * beta_1 * I_h
  from_mosquitoes: (1 - prevention) * beta_2 * I_m
  mosquito_death: k_2 + insecticide

flows:
  - {to: S_h, rate: Lambda_h}
  - {from: S_h, to: I_h, rate: (from_people + from_mosquitoes) * S_h, infection: true, count: infections}
  - {from: S_h, rate: k_1 * S_h}
  - {from: I_h, rate: k_1 * I_h}

  - {to: S_m, rate: Lambda_m}
  - {from: S_m, to: I_m, rate: (1 - prevention) * mu * S_m * I_h, infection: true}
  - {from: S_m, rate: mosquito_death * S_m}
  - {from: I_m, rate: mosquito_death * I_m}
