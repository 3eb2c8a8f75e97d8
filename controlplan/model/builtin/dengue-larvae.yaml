# Dengue between people and Aedes aegypti, with larvae, temperature, rain, and immunity that is
# renewed, so that it can run for years.
#
# Each of the mosquito's rates is given at 27 °C. Temperature scales it by that trait's curve in
# Mordecai et al. 2017 (doi:10.1371/journal.pntd.0005568, as read in a public model that uses them).
# The curves reach 0 in the cold. Here they stop at a tenth, since mosquitoes shelter in houses.
#
# The four serotypes are one: waning stands for becoming open to the next of them.
name: dengue-larvae
source: >-
  Written for controlplan, with the temperature curves of Mordecai et al. 2017,
  doi:10.1371/journal.pntd.0005568

compartments:
  S_h: Susceptible people
  E_h: People infected but not yet infectious
  A_h: Infectious people without symptoms
  I_h: Infectious people with symptoms
  R_h: People who are immune, or protected by education, for a time
  L_v: Larvae and pupae that will become adult females
  S_v: Susceptible mosquitoes
  E_v: Mosquitoes infected but not yet infectious
  I_v: Infectious mosquitoes
infected: [E_h, A_h, I_h, E_v, I_v]
hosts: [E_h, A_h, I_h]

parameters:
  Lambda_h: Births and arrivals (people per unit time)
  mu_h: Death rate of people, 1 / life expectancy (per unit time)
  alpha_h: Rate at which infected people become infectious, 1 / incubation time (per unit time)
  kappa_h: Recovery rate without symptoms, 1 / infectious time (per unit time)
  gamma_h: Recovery rate with symptoms, 1 / infectious time (per unit time)
  tau_h: Infectiousness without symptoms, relative to that with symptoms (ratio)
  omega_h: Share of infections that cause symptoms (0 to 1)
  waning: Rate at which immune people become open to another serotype (per unit time)
  imported: Rate at which susceptible people are infected elsewhere (per unit time)
  Lambda_v: Most adults that the breeding sites yield, at 4 mm of rain a day (mosquitoes per unit time)
  fertility: Daughters that a female would leave without crowding, at 27 °C (per unit time)
  development: Rate at which larvae become adults, at 27 °C (per unit time)
  mu_v: Natural death rate of mosquitoes, at 27 °C (per unit time)
  alpha_v: Rate at which infected mosquitoes become infectious, at 27 °C (per unit time)
  delta_v: Biting rate, at 27 °C (bites per mosquito per unit time)
  beta_h: Chance that a bite infects a person, at 27 °C, divided by the number of people (per bite per person)
  beta_v: Chance that a bite infects a mosquito, at 27 °C, divided by the number of people (per bite per person)
  temperature: Mean air temperature (°C)
  rain: Rainfall (mm a day)
  rain_fed: Share of breeding sites that depend on rain (0 to 1)

controls:
  prevention: Share of bites prevented by nets, repellents and screens (0 to 1)
  education: Rate at which health education protects susceptible people (per unit time)
  insecticide: Extra death rate of mosquitoes from spraying (per unit time)

descriptions:
  infections: New infections of people, with or without symptoms
  cases: New cases with symptoms, reported or not

definitions:
  # Each curve, as a share of its value at 27 °C.
  biting_curve: max(0.1, temperature * (temperature - 13.35) * sqrt(max(40.08 - temperature, 1e-9)) / 1332.91)
  egg_curve: max(0.1, temperature * (temperature - 14.58) * sqrt(max(34.61 - temperature, 1e-9)) / 925.076)
  survival_curve: max(0.1, (temperature - 13.56) * (38.29 - temperature) / 151.738)
  development_curve: max(0.1, temperature * (temperature - 11.36) * sqrt(max(39.17 - temperature, 1e-9)) / 1473.15)
  life_curve: max(0.1, (temperature - 9.16) * (37.73 - temperature) / 191.423)
  to_person_curve: max(0.1, temperature * (temperature - 17.05) * sqrt(max(35.83 - temperature, 1e-9)) / 798.302)
  to_mosquito_curve: max(0.1, temperature * (temperature - 12.22) * sqrt(max(37.46 - temperature, 1e-9)) / 1290.64)
  incubation_curve: max(0.1, temperature * (temperature - 10.68) * sqrt(max(45.90 - temperature, 1e-9)) / 1915.64)

  bites: (1 - prevention) * delta_v * biting_curve
  mosquito_death: mu_v / life_curve + insecticide
  daughters: fertility * egg_curve * survival_curve
  # Rain fills breeding sites, up to twice as many as at 4 mm a day.
  room: Lambda_v * (1 - rain_fed + rain_fed * 2 * (rain + 0.1) / (rain + 4.2))
  eggs: daughters * (S_v + E_v + I_v)
  # Where births and deaths balance, without infection.
  settled_mosquitoes: room * max(1 / mosquito_death - 1 / daughters, 0)

flows:
  - {to: S_h, rate: Lambda_h}
  - {from: S_h, to: E_h, rate: S_h * visited(bites * beta_h * to_person_curve * I_v), infection: true, count: infections}
  - {from: S_h, to: E_h, rate: imported * S_h, count: infections}
  - {from: E_h, to: A_h, rate: (1 - omega_h) * alpha_h * E_h}
  - {from: E_h, to: I_h, rate: omega_h * alpha_h * E_h, count: cases}
  - {from: A_h, to: R_h, rate: kappa_h * A_h}
  - {from: I_h, to: R_h, rate: gamma_h * I_h}
  - {from: S_h, to: R_h, rate: education * S_h}
  - {from: R_h, to: S_h, rate: waning * R_h}
  - {from: S_h, rate: mu_h * S_h}
  - {from: E_h, rate: mu_h * E_h}
  - {from: A_h, rate: mu_h * A_h}
  - {from: I_h, rate: mu_h * I_h}
  - {from: R_h, rate: mu_h * R_h}

  # Larvae crowd each other out (Beverton and Holt's form).
  - {to: L_v, rate: room * eggs / (room + eggs + 1e-9)}
  - {from: L_v, to: S_v, rate: development * development_curve * L_v}
  - {from: S_v, to: E_v, rate: bites * beta_v * to_mosquito_curve * present(I_h + tau_h * A_h) * S_v, infection: true}
  - {from: E_v, to: I_v, rate: alpha_v * incubation_curve * E_v}
  - {from: S_v, rate: mosquito_death * S_v}
  - {from: E_v, rate: mosquito_death * E_v}
  - {from: I_v, rate: mosquito_death * I_v}

disease_free:
  S_h: Lambda_h / mu_h * (mu_h + waning) / (mu_h + waning + education)
  R_h: Lambda_h / mu_h * education / (mu_h + waning + education)
  L_v: settled_mosquitoes * mosquito_death / (development * development_curve)
  S_v: settled_mosquitoes
