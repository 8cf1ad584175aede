# Agents send differences, so one lost message spoils a neighbour's copy for good, unless
# the neighbour notices the gap and asks for what it missed.
name: loss
description: Lost messages, with and without repair
seed: 1
runs: 100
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
compression: {codec: quantizer, rate: [6, 3, 1, 2, 3, 1, 1, 1, 1, 1]}
variants:
  - name: no loss
  - name: 10% loss with repair
    faults: [{kind: loss, probability: 0.1}]  # add agent or link, and from and until, to narrow it
    repair: catch-up                          # the default
  - name: 1% loss without repair
    faults: [{kind: loss, probability: 0.01}]
    repair: none
