# Everything that a host or a checkpoint must carry: links of one direction, all four
# codecs, a moving model, reallocation, and every kind of fault.
seed: 11
runs: 1
iterations: 1500
step: 0.02
zeta: 0.2
graph:
  edges: [[1, 2], [2, 3], [3, 4], [4, 5], [5, 6], [6, 7], [7, 1], [2, 1], [4, 1], [6, 3], [5, 2], [1, 5]]
  directed: true
  rule: uniform
data: {dimension: 10, regressor_variance: {uniform: [1, 2]}, noise_variance: 0.1, drift: 0.001}
compression:
  codec: [quantizer, sparsifier, dithered, none, quantizer, sparsifier, dithered]
allocation: {budget_bits: 1000, at: 100, every: 50}
faults:
  - {kind: loss, probability: 0.05}
  - {kind: burst, probability: 0.01, link: [6, 3]}
  - {kind: delay, probability: 0.2, rounds: 3}
  - {kind: duplicate, probability: 0.05}
  - {kind: reorder, probability: 0.05}
  - {kind: corrupt, probability: 0.02}
  - {kind: slow, agent: 2, from: 200, until: 900}
  - {kind: crash, agent: 4, from: 250, until: 700, state: lose}
  - {kind: link-down, link: [1, 5], from: 600, until: 800}
  - {kind: partition, agents: [6, 7], from: 900, until: 1000}
