# Zika between people and mosquitoes, each susceptible or infected for life. These are the paper's
# equations (3.1), where S_h, I_h, S_m and I_m are called x_1 to x_4.
#
# The paper has no controls. The two here are our addition, and at 0 they leave its equations.
name: zika-khan
source: >-
  Khan, Ullah and Farhan (2019), "The dynamics of Zika virus with Caputo fractional derivative",
  AIMS Mathematics 4(1):134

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
  d_1: Death rate of people (per unit time)
  d_2: Natural death rate of mosquitoes (per unit time)
  beta_1: Contacts of a susceptible person (per infected mosquito per unit time)
  beta_2: Contacts of a susceptible mosquito (per infected person per unit time)
  gamma_1: Chance that such a contact infects the person (0 to 1)
  gamma_2: Chance that such a contact infects the mosquito (0 to 1)

controls:
  prevention: Share of bites prevented (0 to 1; our addition to the paper's model)
  insecticide: Extra death rate of mosquitoes from spraying (per unit time; our addition)

descriptions:
  infections: New infections of people

definitions:
  unprotected: 1 - prevention
  mosquito_death: d_2 + insecticide

flows:
  - {to: S_h, rate: Lambda_h}
  - {from: S_h, to: I_h, rate: unprotected * beta_1 * gamma_1 * S_h * I_m, infection: true, count: infections}
  - {from: S_h, rate: d_1 * S_h}
  - {from: I_h, rate: d_1 * I_h}

  - {to: S_m, rate: Lambda_m}
  - {from: S_m, to: I_m, rate: unprotected * beta_2 * gamma_2 * S_m * I_h, infection: true}
  - {from: S_m, rate: mosquito_death * S_m}
  - {from: I_m, rate: mosquito_death * I_m}
