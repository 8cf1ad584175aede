# Settles within a hundred iterations. Reallocating often keeps the windows short.
seed: 7
runs: 1
iterations: 4000
step: 0.02
zeta: 0.5
graph: {kind: ring, agents: 6}
data: {dimension: 10, regressor_variance: 1, noise_variance: 0.1}
compression: {codec: quantizer, rate: 5}
allocation: {budget: 30, at: 50, every: 50}
