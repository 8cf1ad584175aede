name: compose
description: A ring of nine agents on three nodes
seed: 1
runs: 1
iterations: 12000
step: 0.02
zeta: 0.5
graph: {kind: ring, agents: 9}
data: {dimension: 10, regressor_variance: 1, noise_variance: 0.1}
compression: {codec: quantizer, rate: 5}
allocation: {budget: 45, at: 100, every: 100}
