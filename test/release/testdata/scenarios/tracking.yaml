# The true model wanders all the time and jumps once. A constant step keeps following it.
name: tracking
description: Following a model that drifts and jumps, reallocating as it goes
seed: 1
runs: 150
iterations: 8000
step: 0.01
zeta: 0.1
graph:
  edges: [[1, 2], [1, 3], [1, 4], [1, 5], [1, 6], [1, 7], [2, 8], [5, 9], [5, 10]]
  rule: relative-degree
data:
  dimension: 30
  regressor_variance: [5, 2, 1, 1, 2, 1, 1, 1, 1, 1]
  noise_variance: [1, 0.2, 0.1, 0.1, 0.2, 0.1, 0.1, 0.1, 0.1, 0.1]
  drift: 0.001             # how far the true model moves in an iteration
  jumps: [{at: 3500, size: 1}]
compression: {codec: quantizer, rate: 2}
allocation:
  budget: 20
  at: 1000
  every: 1000              # reallocate again and again
