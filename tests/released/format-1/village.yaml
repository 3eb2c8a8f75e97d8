format: 1
name: Añil, a made-up village
notes: [Every value is made up.]
model: flows.model.yaml
memory: {order: 0.9, time_scale: 7, derivative: caputo}
time: {unit: day, horizon: 56, period: 14, follow_up: 14, start: 2027-01-03}
parameters: {population: 5000, beta: 0.3, gamma: 1 / 6, reporting: 0.2, price: 100}
initial: {S: population - 20, I: 20}
controls:
  nets:
    min: 0
    max: 0.6
    cost: 4000 * nets^2
    campaign: {levels: [0.4], min_run: 2, min_rest: 1, max_starts: 1, start_cost: 100}
  spraying: {max: 0.4, cost: 8000 * spraying^2, campaign: {levels: [0.2], min_run: 2}}
costs:
  illness: 2 * I
  per_count: {cases: price}
  final: 10 * I
  discount: 0.03
  currency: USD
  illustrative: true
minimize: cost
limits: {budget: 100000, always: [I <= 2000], at_end: [R_e <= 3]}
compare: {last year: {nets: 0.2}}
uncertain:
  beta: [0.28, 0.32]
  gamma: {distribution: triangular, low: 0.16, mode: 1 / 6, high: 0.17}
fit:
  data: cases.csv
  observes: reporting * cases
  error: poisson
  estimate: {reporting: [0.01, 1]}
  drop_last: 1
