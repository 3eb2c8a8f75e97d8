# Section 7 of Khan, Ullah and Farhan (2019), AIMS Mathematics 4(1):134. It is here to be compared
# with the paper. For an outbreak of your own, start from the town.
name: Khan et al., as printed
notes:
  - >-
    In this model nobody recovers, people live 250 days and mosquitoes 714. It shows the paper's
    mathematics and describes no real outbreak.
  - >-
    The paper prints no starting values. These are from Rezapour, Mohammadi and Jajarmi (2020), who
    use the same birth and death rates.
  - The paper has no controls and no costs. Those here, the horizon and the period are ours.

model: zika-khan

memory:
  order: 0.9            # the paper simulates 1, 0.95, 0.9, 0.85 and 0.8

time: {unit: day, horizon: 400, period: 10}

parameters:
  Lambda_h: 1.2         # births a day
  Lambda_m: 0.3         # mosquitoes that emerge each day
  d_1: 0.004            # death rate of people
  d_2: 0.0014           # and of mosquitoes
  beta_1: 0.0004        # contacts of susceptible people with infected mosquitoes
  beta_2: 0.005         # and of susceptible mosquitoes with infected people
  gamma_1: 0.02         # the chance that a contact infects a person
  gamma_2: 0.0003       # and a mosquito

initial: {S_h: 800, I_h: 200, S_m: 600, I_m: 300}

# The bounds and prices are illustrative. Each cost is money per day.
controls:
  prevention: {max: 0.7, cost: 600 * prevention^2}
  insecticide: {max: 0.05, cost: 2e5 * insecticide^2}
costs:
  currency: USD
  illustrative: true
  illness: 2 * I_h
