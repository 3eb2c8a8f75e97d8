model:
  compartments: [S, I]
  equations: {S: mu * N - incidence - mu * S, I: incidence - (gamma + mu + care) * I}
  definitions: {incidence: beta * S * I / N}
  infected: [I]
  new_infections: {I: incidence}
  counts: {cases: incidence}
memory: {order: 0.8, raise_to_order: [gamma, mu]}
time: {unit: week, horizon: 4, period: 1}
parameters: {N: 1000, base: 1.4, swing: 0.1, beta: base * (1 + swing * sin(t)), gamma: 1, mu: 1e-3, price: 5, lost: 2}
initial: {S: N - 10, I: 10}
controls: {care: {max: .inf, cost: price * care^2}}
costs: {illness: lost * I}
minimize: peak(I)
uncertain:
  N: {distribution: normal, mean: 1000, sd: 50, low: 800, high: 1200}
  base: {distribution: lognormal, median: 1.4, sigma: 0.1}
  gamma: {distribution: gamma, shape: 100, scale: 0.01}
  swing: {distribution: beta, alpha: 2, beta: 18}
  mu: {distribution: loguniform, low: 1e-4, high: 1e-2}
  price: {distribution: uniform, low: 4, high: 6}
  lost: {distribution: gamma, mean: 2, sd: 0.2}
