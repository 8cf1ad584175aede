# The checkpoints beside this were taken in its second run. It is still learning when it
# ends, so its last error shows whether the agents' state was taken up.
seed: 3
runs: 2
iterations: 400
step: 0.005
zeta: 0.5
graph: {kind: ring, agents: 3}
data: {dimension: 8, regressor_variance: 1, noise_variance: 0.001}
compression: {codec: quantizer, rate: 4}
allocation: {budget: 12, at: 100}
faults:
  - {kind: loss, probability: 0.1}
  - {kind: delay, probability: 0.5}
