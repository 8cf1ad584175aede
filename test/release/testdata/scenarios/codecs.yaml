# Each name ends in its budget: payload bits an iteration, for the whole hub network.
# Compare the payload with the message column: headers weigh more as payloads shrink.
name: codecs
description: Error against bits for every codec, at several budgets
seed: 1
runs: 30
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
allocation: {at: 1600, method: optimal}  # until then, each agent has an equal share
variants:
  - {name: uncompressed, compression: {codec: none}, allocation: null}
  - {name: sparsifier 4800, compression: {codec: sparsifier}, allocation: {budget_bits: 4800}}
  - {name: sparsifier 1920, compression: {codec: sparsifier}, allocation: {budget_bits: 1920}}
  - {name: quantizer 1280, compression: {codec: quantizer}, allocation: {budget_bits: 1280}}
  - {name: quantizer 1080, compression: {codec: quantizer}, allocation: {budget_bits: 1080}}
  - {name: dithered 800, compression: {codec: dithered}, allocation: {budget_bits: 800}}
  - {name: dithered 440, compression: {codec: dithered}, allocation: {budget_bits: 440}}
  - {name: dithered 300, compression: {codec: dithered}, allocation: {budget_bits: 300}}
