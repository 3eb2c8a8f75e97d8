format: 1
name: A made-up outbreak that drifts
model:
  compartments: [S, I, R]
  flows:
    - {from: S, to: I, rate: beta * S * I / population, infection: true, count: cases}
    - {from: I, to: R, rate: gamma * I}
  infected: [I]
  disease_free: {S: population}
time: {horizon: 28, period: 7}
parameters: {population: 50000, beta: 0.22, gamma: 1 / 6, reporting: 0.2}
initial: {S: population - 10, I: 10}
fit:
  data: cases.csv
  observes: reporting * cases
  drift: beta
  window: 364
  estimate: {reporting: [0.01, 1]}
