# The purifiers against every fixed trigger, by the image metrics alone: it trains nothing.
name: residuals
base:
  dataset: { use: cifar10, labels: 1000 }
matrix:
  attack: [grid, { use: grid, gap: 2, intensity: 40 }, ftrojan, ctrl, sig, blended, badnets, wanet]
  attack.target: [7]
  attack.rate: [0.05]
  defense:
    - { use: upure, strategy: [turn-to-zero, replace-from-other, add-perturbation] }
    - { use: upure, strategy: add-perturbation, quantize: wrap }
    - { use: upure, strategy: { use: add-perturbation, base: zeroed } }
    - { use: upure, strategy: turn-to-zero, region: band, tau: 4 }
    - { use: upure, strategy: notch }
    - gaussian-filter
  seed: [0, 1, 2]
