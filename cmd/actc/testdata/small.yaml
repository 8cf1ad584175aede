name: small
runs: 2
iterations: 8
step: 0.05
zeta: 0.5
graph: {edges: [[1, 2], [2, 3]]}
data: {dimension: 4, regressor_variance: 1, noise_variance: 0.1}
compression: {codec: quantizer, rate: 3}
