# Agent 1 is both the most central and the noisiest. All start with 2 bits; at iteration
# 1,600 the coordinator shares the same budget anew, from what the agents have estimated.
name: hub
description: The paper's hub experiment, where reallocating the same bits lowers the error
seed: 1
runs: 200                  # Monte Carlo runs
iterations: 4000
strategy: actc             # or atc, which sends its whole estimate and runs at step * zeta
step: 0.01                 # mu: one number, or one for each agent
zeta: 0.1                  # how far a decoded difference moves a copy; lower is more stable
graph:
  edges: [[1, 2], [1, 3], [1, 4], [1, 5], [1, 6], [1, 7], [2, 8], [5, 9], [5, 10]]
  directed: false          # if true, [a, b] means that a sends to b
  rule: relative-degree    # or uniform, metropolis
  # In place of edges, try "kind: ring" with "agents: 10", or "file: network.gml".
data:
  dimension: 30            # M, the length of the model
  regressor_variance: [5, 2, 1, 1, 2, 1, 1, 1, 1, 1]  # one number, or one for each agent
  noise_variance: [1, 0.2, 0.1, 0.1, 0.2, 0.1, 0.1, 0.1, 0.1, 0.1]
compression:
  codec: quantizer         # or none, sparsifier, dithered
  rate: 2                  # bits a component, until the reallocation
allocation:                # leave out for fixed rates
  budget: 20               # the sum of the rates
  price: broadcast
  min: 1
  max: 11
  smoothing: 0.01          # xi, the forgetting factor of each agent's distortion
  at: 1600
  method: kkt              # the paper's; optimal spends the whole budget
