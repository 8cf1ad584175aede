# All learn at one pace, step times zeta, from the same samples. Read the speed beside the error:
# agents alone end lowest, and take twice as long to get there.
name: rivals
description: ACTC beside error feedback, CHOCO-SGD and agents alone, at coarse rates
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
compression: {codec: quantizer, rate: 2}
variants:
  - {name: uncompressed, strategy: atc}
  - {name: alone, strategy: alone}
  - {name: actc quantizer 2}
  - {name: error-feedback quantizer 2, strategy: error-feedback}
  - {name: choco quantizer 2, strategy: choco}
  - {name: error-feedback top-k 3, strategy: error-feedback, compression: {codec: top-k, rate: 3}}
  - {name: choco top-k 3, strategy: choco, compression: {codec: top-k, rate: 3}}
  - {name: error-feedback sign, strategy: error-feedback, compression: {codec: sign}}
  - {name: choco sign, strategy: choco, compression: {codec: sign}}
