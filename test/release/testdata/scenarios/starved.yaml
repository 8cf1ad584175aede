# The agents may send 60 of their 300 components an iteration. The paper's rule leaves
# most of them one, too few to stay stable: write "method: kkt" to see it diverge.
name: starved
description: A tight sparsifier budget, shared equally and by the optimal rule
seed: 1
runs: 200
iterations: 4000
step: 0.01
zeta: 0.1
graph:
  edges: [[1, 2], [1, 3], [1, 4], [1, 5], [1, 6], [1, 7], [2, 8], [5, 9], [5, 10]]
  rule: relative-degree
data:
  dimension: 30
  regressor_variance: [5, 2, 1, 1, 2, 1, 1, 1, 1, 1]
  noise_variance: [1, 0.2, 0.1, 0.1, 0.2, 0.1, 0.1, 0.1, 0.1, 0.1]
compression: {codec: sparsifier, rate: 6}
variants:
  - name: uniform
  - name: optimal
    allocation: {budget: 60, at: 1600, method: optimal}
