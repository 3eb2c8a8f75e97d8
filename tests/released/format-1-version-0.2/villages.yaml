format: 1
name: Two made-up villages, with field work
model:
  compartments: [S, I, R]
  flows:
    - {from: S, to: I, rate: beta * S * visited(I / population), infection: true, count: cases}
    - {from: I, to: R, rate: gamma * I}
  infected: [I]
  disease_free: {S: population}
memory: {order: 0.9, time_scale: 7, orders: {I: 1, S: 1, R: 1}}
time: {horizon: 70, period: 14, follow_up: 14, start: 2027-01-03, plan_from: 14}
series:
  rain: {time: [0, 42, 700], values: [1, 1.2, 1]}
places:
  table:
    - {name: Añil, population: 5000, seeded: 20, latitude: 4.3, longitude: -74.8}
    - {name: Beta, population: 2000, seeded: 0, latitude: 4.4, longitude: -74.7}
  travel:
    - {from: Beta, to: Añil, share: 0.1}
parameters: {beta: 0.3 * rain, gamma: 1 / 6}
initial: {S: population - seeded, I: seeded}
programmes:
  nets:
    unit: house
    target: population / 4
    unit_cost: 3
    reachable: 0.8
    covered: 0.1
    half_life: 60
    capacity: 40
    lead_time: 14
    delay: 14
    uses: {workers: 0.1}
    cuts: {beta: 0.6}
resources: {workers: 5}
costs: {per_count: {cases: 50}, currency: USD}
limits: {budget: 3000}
