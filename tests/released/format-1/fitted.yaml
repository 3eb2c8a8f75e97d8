# Written by controlplan fit, from cases.csv. optimize takes it as it is.
# The values named under fit.estimate are the estimates, and fit.draws is their joint
# uncertainty. Both belong to the other values here: fit again if you change the model,
# its rates or its memory. Costs, limits and controls can change freely.
format: 1
name: Añil, a made-up village
notes:
  - Every value is made up.
  - "From controlplan fit: reporting estimated from cases.csv, 2027-01-03 to the week of 2027-02-14, at order 0.9, with a typical error of 18.4 a week."
model:
  name: SIR with nets and spraying
  source: Made up to hold every key of a model of flows.
  compartments: {S: Susceptible, I: Infectious, R: Recovered}
  infected: [I]
  hosts: [I]
  outcome: cases
  definitions: {force: beta * (1 - nets) * (1 - spraying) * I / population}
  flows:
    - {from: S, to: I, rate: force * S, infection: true, count: cases}
    - {from: I, to: R, rate: gamma * I}
  disease_free: {S: population}
  parameters: {beta: Infections per infectious person (per day)}
  controls: {nets: Share of bites prevented, spraying: Share of mosquitoes killed}
  descriptions: {cases: New cases, force: Force of infection}
  published_thresholds:
    - {control: nets, level: 0.5, statement: Nets at one half end it.}
memory:
  order: 0.9
  time_scale: 7
  derivative: caputo
time:
  unit: day
  horizon: 56
  period: 14
  follow_up: 14
  start: '2027-01-03'
parameters:
  population: 5000
  beta: 0.3
  gamma: 1 / 6
  reporting: 0.19389860040427515
  price: 100
initial:
  S: population - 20
  I: 20
controls:
  nets:
    min: 0
    max: 0.6
    cost: 4000 * nets^2
    campaign: {levels: [0.4], min_run: 2, min_rest: 1, max_starts: 1, start_cost: 100}
  spraying:
    max: 0.4
    cost: 8000 * spraying^2
    campaign: {levels: [0.2], min_run: 2}
costs:
  illness: 2 * I
  per_count: {cases: price}
  final: 10 * I
  discount: 0.03
  currency: USD
  illustrative: true
minimize: cost
limits:
  budget: 100000
  always: [I <= 2000]
  at_end: [R_e <= 3]
compare:
  last year: {nets: 0.2}
uncertain:
  beta: [0.28, 0.32]
  gamma: {distribution: triangular, low: 0.16, mode: 1 / 6, high: 0.17}
fit:
  data: "/agency/cases.csv"
  observes: reporting * cases
  error: poisson
  estimate: {reporting: [0.01, 1]}
  drop_last: 1
  draws:
    reporting: [0.1886, 0.19934, 0.17862, 0.21049, 0.17724, 0.21212, 0.19668, 0.19117, 0.18101, 0.2077, 0.16298, 0.23068, 0.15591, 0.24114, 0.18279, 0.20568, 0.17641, 0.21312, 0.21198, 0.17736, 0.18632, 0.20179, 0.17634, 0.21321, 0.18809, 0.19989, 0.22119, 0.16997, 0.18782, 0.20018, 0.1921, 0.19572, 0.21227, 0.17712, 0.21258, 0.17685, 0.14426, 0.25375, 0.18791, 0.20009, 0.15306, 0.24323, 0.18284, 0.20563, 0.20834, 0.18046, 0.20039, 0.18762, 0.18467, 0.20358, 0.18515, 0.20306, 0.15199, 0.24484, 0.17713, 0.21226, 0.21151, 0.17775, 0.17396, 0.21612, 0.19351, 0.19429, 0.16938, 0.22198, 0.20114, 0.18692, 0.18227, 0.20626, 0.19203, 0.19578, 0.20742, 0.18125, 0.17931, 0.20967, 0.249, 0.14746, 0.18727, 0.20076, 0.20382, 0.18447, 0.20603, 0.18248, 0.19282, 0.19499, 0.17849, 0.21064, 0.18378, 0.20457, 0.25795, 0.14145, 0.19162, 0.1962, 0.18552, 0.20265, 0.16461, 0.2284, 0.18971, 0.19818, 0.18139, 0.20727, 0.22, 0.17089, 0.16534, 0.22738, 0.20264, 0.18554, 0.16511, 0.2277, 0.21262, 0.17683, 0.19864, 0.18927, 0.21572, 0.17429, 0.22937, 0.16391, 0.1871, 0.20094, 0.20912, 0.17979, 0.17364, 0.21652, 0.19339, 0.1944, 0.14458, 0.25321, 0.23497, 0.16001, 0.1641, 0.22911, 0.19749, 0.19038, 0.20285, 0.18534, 0.19503, 0.19277, 0.20781, 0.18092, 0.21489, 0.17496, 0.22409, 0.16778, 0.20794, 0.1808, 0.21572, 0.17429, 0.19211, 0.1957, 0.18485, 0.20338, 0.23421, 0.16052, 0.20168, 0.18642, 0.23059, 0.16305, 0.17576, 0.2139, 0.19015, 0.19772, 0.23398, 0.16068, 0.2418, 0.15549, 0.16697, 0.22518, 0.21798, 0.17248, 0.11801, 0.29669, 0.22881, 0.16431, 0.21604, 0.17403, 0.18232, 0.20621, 0.21302, 0.17649, 0.19729, 0.19056, 0.20219, 0.18595, 0.23156, 0.16237, 0.22072, 0.17034, 0.19975, 0.18822, 0.18375, 0.2046, 0.19137, 0.19647, 0.16616, 0.22627, 0.17394, 0.21614, 0.18252, 0.20598, 0.22384, 0.16796]
