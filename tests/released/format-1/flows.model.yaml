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
