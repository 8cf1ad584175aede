# Both panels of the figure, on the hub network. The paper averages 1,000 runs: add
# --runs 1000. --out DIR draws the curves.
name: figure3
description: The paper's Figure 3, uniform against optimized rates for both of its codecs
seed: 1
runs: 80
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
variants:
  - name: quantizer uniform
    compression: {codec: quantizer, rate: 2}
  - name: quantizer optimized
    compression: {codec: quantizer, rate: 2}
    allocation: {budget: 20, min: 1, max: 11, at: 1600, method: kkt}
  - name: sparsifier uniform
    compression: {codec: sparsifier, rate: 15}
  - name: sparsifier optimized
    compression: {codec: sparsifier, rate: 15}
    allocation: {budget: 150, min: 1, max: 30, at: 1600, method: kkt}
  - name: ATC
    strategy: atc
