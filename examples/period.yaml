# A message costs its headers whatever it holds, so it pays to speak seldom and well. With a
# period, raise zeta and lower the step alike: their product sets the pace. Compare the message
# column. "actc plan hub --target-db -19.5" finds such a setting for any error. Period 1
# is slow only because its agents have equal shares until iteration 1,600.
name: period
description: Speaking once in ten samples, for nearly the same error in far fewer bits
seed: 1
runs: 50
iterations: 4000
graph:
  edges: [[1, 2], [1, 3], [1, 4], [1, 5], [1, 6], [1, 7], [2, 8], [5, 9], [5, 10]]
  rule: relative-degree
data:
  dimension: 30
  regressor_variance: [5, 2, 1, 1, 2, 1, 1, 1, 1, 1]
  noise_variance: [1, 0.2, 0.1, 0.1, 0.2, 0.1, 0.1, 0.1, 0.1, 0.1]
compression: {codec: dithered}
variants:
  - {name: uncompressed, step: 0.01, zeta: 0.1, compression: {codec: none}}
  - {name: period 1, step: 0.01, zeta: 0.1, allocation: {budget_bits: 300}}
  - {name: period 10, period: 10, step: 0.001, zeta: 1, allocation: {budget_bits: 80}}
  - {name: period 50, period: 50, step: 0.001, zeta: 1, allocation: {budget_bits: 16}}
