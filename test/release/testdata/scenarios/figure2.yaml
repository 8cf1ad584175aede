# Read the table of agents: the rates follow the Perron weights and the distortions, both
# of which the agents estimate online. The paper does not list the links of its
# Bollobas-Riordan graph; this tree has a hub like it. --out DIR draws the panels.
name: figure2
description: The paper's Figure 2, where bits go to the central and the noisy agents
seed: 1
runs: 50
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
compression: {codec: quantizer, rate: 2}
allocation:
  budget: 20
  min: 1
  max: 11
  at: 1600
  method: kkt              # or closed-form, the paper's rule without its box constraints
