# Zika between people (susceptible, infectious, recovered) and mosquitoes (susceptible, infected),
# with sexual transmission and from a mosquito to her offspring. These are the paper's equations (2).
#
# The paper has no controls. The three here are our addition, and at 0 they leave its equations.
name: zika-abboubakar
source: >-
  Abboubakar, Kom Regonne and Nyemb Ndjem Eone (2022), "Fractional dynamics of a transmission model
  of Zika disease", CARI 2022, hal-03702663

compartments:
  S_h: Susceptible people
  I_h: Infectious people
  R_h: Recovered people
  S_v: Susceptible mosquitoes
  I_v: Infected mosquitoes
infected: [I_h, I_v]
hosts: [I_h]

parameters:
  H: Number of people
  M: Number of mosquitoes without spraying
  mu_h: Birth and death rate of people (per unit time)
  mu_v: Natural birth and death rate of mosquitoes (per unit time)
  gamma: Recovery rate, 1 / infectious time (per unit time)
  beta: Transmission from person to person (per unit time)
  a: Biting rate (bites per mosquito per unit time)
  b: Chance that an infected mosquito's bite infects a person (0 to 1)
  c: Chance that biting an infectious person infects a mosquito (0 to 1)
  theta: Share of an infected mosquito's offspring that are infected (0 to 1)

controls:
  prevention: Share of bites prevented (0 to 1; our addition to the paper's model)
  safe_sex: Share of transmission between people prevented (0 to 1; our addition)
  insecticide: Extra death rate of mosquitoes from spraying (per unit time; our addition)

descriptions:
  infections: New infections of people, by either route

definitions:
  bites: (1 - prevention) * a
  force: ((1 - safe_sex) * beta * I_h + bites * b * I_v) / H
  mosquito_death: mu_v + insecticide

flows:
  - {to: S_h, rate: mu_h * H}
  - {from: S_h, to: I_h, rate: force * S_h, infection: true, count: infections}
  - {from: I_h, to: R_h, rate: gamma * I_h}
  - {from: S_h, rate: mu_h * S_h}
  - {from: I_h, rate: mu_h * I_h}
  - {from: R_h, rate: mu_h * R_h}

  - {to: S_v, rate: mu_v * (M - theta * I_v)}
  # As in the paper's R0, infected offspring count as a longer infectious life, not as new infections.
  - {to: I_v, rate: mu_v * theta * I_v}
  - {from: S_v, to: I_v, rate: bites * c * S_v * I_h / H, infection: true}
  - {from: S_v, rate: mosquito_death * S_v}
  - {from: I_v, rate: mosquito_death * I_v}
