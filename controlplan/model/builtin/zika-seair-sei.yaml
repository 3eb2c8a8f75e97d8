# Zika between people (susceptible, exposed, asymptomatic, ill, recovered) and mosquitoes
# (susceptible, exposed, infectious), with three controls.
#
# Two misprints in the paper's equations are mended: mosquitoes become infectious at
# alpha_v * E_v (printed: alpha_h * E_h), and people are bitten at delta_v (printed once: delta_h).
#
# With places, people are bitten wherever they spend their time, and mosquitoes stay at home.
name: zika-seair-sei
source: >-
  Helikumi, Lolika, Makau, Ndambuki and Mhlanga, "Modeling Zika Virus Disease Dynamics with
  Control Strategies"

compartments:
  S_h: Susceptible people
  E_h: People infected but not yet infectious
  A_h: Infectious people without symptoms
  I_h: Infectious people with symptoms
  R_h: People recovered or protected by education
  S_v: Susceptible mosquitoes
  E_v: Mosquitoes infected but not yet infectious
  I_v: Infectious mosquitoes
infected: [E_h, A_h, I_h, E_v, I_v]
hosts: [E_h, A_h, I_h]

parameters:
  Lambda_h: Births and arrivals (people per unit time)
  Lambda_v: Emergence of adult mosquitoes (mosquitoes per unit time)
  mu_h: Death rate of people, 1 / life expectancy (per unit time)
  mu_v: Natural death rate of mosquitoes, 1 / lifespan (per unit time)
  alpha_h: Rate at which infected people become infectious, 1 / incubation time (per unit time)
  alpha_v: Rate at which infected mosquitoes become infectious, 1 / incubation time (per unit time)
  kappa_h: Recovery rate without symptoms, 1 / infectious time (per unit time)
  gamma_h: Recovery rate with symptoms, 1 / infectious time (per unit time)
  delta_v: Biting rate (bites per mosquito per unit time)
  beta_h: Chance that a bite infects a person, divided by the number of people (per bite per person)
  beta_v: Chance that a bite infects a mosquito, divided by the number of people (per bite per person)
  tau_h: Infectiousness without symptoms, relative to that with symptoms (ratio)
  omega_h: Share of infections that cause symptoms (0 to 1)

controls:
  prevention: Share of bites prevented by nets, repellents and screens (0 to 1)
  education: Rate at which health education protects susceptible people for good (per unit time)
  insecticide: Extra death rate of mosquitoes from spraying (per unit time)

descriptions:
  infections: New infections of people, with or without symptoms
  cases: New cases with symptoms, reported or not

definitions:
  bites: (1 - prevention) * delta_v
  mosquito_death: mu_v + insecticide

flows:
  - {to: S_h, rate: Lambda_h}
  - {from: S_h, to: E_h, rate: S_h * visited(bites * beta_h * I_v), infection: true, count: infections}
  - {from: E_h, to: A_h, rate: (1 - omega_h) * alpha_h * E_h}
  - {from: E_h, to: I_h, rate: omega_h * alpha_h * E_h, count: cases}
  - {from: A_h, to: R_h, rate: kappa_h * A_h}
  - {from: I_h, to: R_h, rate: gamma_h * I_h}
  - {from: S_h, to: R_h, rate: education * S_h}
  - {from: S_h, rate: mu_h * S_h}
  - {from: E_h, rate: mu_h * E_h}
  - {from: A_h, rate: mu_h * A_h}
  - {from: I_h, rate: mu_h * I_h}
  - {from: R_h, rate: mu_h * R_h}

  - {to: S_v, rate: Lambda_v}
  - {from: S_v, to: E_v, rate: bites * beta_v * present(I_h + tau_h * A_h) * S_v, infection: true}
  - {from: E_v, to: I_v, rate: alpha_v * E_v}
  - {from: S_v, rate: mosquito_death * S_v}
  - {from: E_v, rate: mosquito_death * E_v}
  - {from: I_v, rate: mosquito_death * I_v}

published_thresholds:
  - control: prevention
    level: 0.9
    statement: >-
      The paper says that the disease dies out at high prevention, but gives no level;
      0.9, the highest that it simulates, stands in.
  - control: education
    level: 0.9
    statement: The paper says that the disease dies out at an education rate of 0.9.
  - control: insecticide
    level: 0.2
    statement: The paper says that the disease dies out at an insecticide rate of 0.2 or more.
