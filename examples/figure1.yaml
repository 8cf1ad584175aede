# The paper does not list the links of its graph, so this draws a dense one. On a tree,
# a zeta of 0.1 mixes too slowly, and even 6 bits stay over 1 dB above ATC.
# Its figure averages 1,000 runs: add --runs 1000. --out DIR draws the curves.
name: figure1
description: The paper's Figure 1, where the error nears ATC's as the bit rate grows
seed: 1
runs: 80
iterations: 4000
step: 0.01
zeta: 0.1
graph: {kind: erdos-renyi, agents: 10, probability: 0.7, rule: uniform}
data:
  dimension: 30
  regressor_variance: {uniform: [1, 4]}  # drawn once, for all runs and variants
  noise_variance: {uniform: [0.25, 1]}
variants:
  - {name: 2 bits, compression: {codec: quantizer, rate: 2}}
  - {name: 3 bits, compression: {codec: quantizer, rate: 3}}
  - {name: 4 bits, compression: {codec: quantizer, rate: 4}}
  - {name: 6 bits, compression: {codec: quantizer, rate: 6}}
  - {name: ATC, strategy: atc}
