# Which purification really defends? Nine defenses against two lattices on three seeds, with the unpoisoned model as the floor.
# The recipe is that of cifar10-small.yaml.
name: audit
base:
  dataset: { use: cifar10, labels: 1000 }
  algorithm: { use: fixmatch, ratio: 3, threshold: 0.8 }
  model: convnet
  training: { steps: 3200, batch: 32, learning_rate: 0.05, ema: 0, strong_operations: 2, weak_pass: separate }
matrix:
  seed: [0, 1, 2]
  attack:
    - { use: grid, target: 7 }                          # the paper's lattice
    - { use: grid, target: 7, gap: 2, intensity: 40 }   # about the same energy, away from the top frequencies
  attack.rate: [0, 0.05]
  defense:
    - none
    - { use: upure, strategy: [turn-to-zero, replace-from-other, add-perturbation] }
    - { use: upure, strategy: add-perturbation, quantize: wrap }   # as the authors' code does it
    - { use: upure, strategy: { use: add-perturbation, base: zeroed } }
    - { use: upure, strategy: turn-to-zero, region: band, tau: 4 }
    - { use: upure, strategy: notch }
    - gaussian-filter
exclude:
  - { attack.rate: 0, defense: upure }
  - { attack.rate: 0, defense: gaussian-filter }
