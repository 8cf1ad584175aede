# Without agent 1 the tree falls into six parts, which go on learning by themselves. Their
# error falls, since the hub is the noisiest agent and outweighed them. It comes back
# knowing nothing, catches up from its neighbours, and the error returns to its old level.
name: hub-crash
description: The hub crashes, and returns without its state
seed: 1
runs: 100
iterations: 6000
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
faults:
  - kind: crash
    agent: 1
    from: 2000
    until: 2500            # leave out, with state, for a crash that lasts
    state: lose            # or keep
