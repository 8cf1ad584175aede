# Each half of the ring learns from half the samples while the partition lasts, so the
# error rises. It falls again once the halves hear each other.
name: partition
description: A ring splits in two, and heals
seed: 1
runs: 100
iterations: 6000
step: 0.01
zeta: 0.2
graph: {kind: ring, agents: 10}
data:
  dimension: 30
  regressor_variance: 1
  noise_variance: 0.5
compression: {codec: quantizer, rate: 3}
faults:
  - kind: partition
    agents: [1, 2, 3, 4, 5]  # one side; all other agents are on the other
    from: 2000
    until: 3500
