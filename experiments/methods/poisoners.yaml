# The three poisoners at their defaults, each beside the unpoisoned model. docs/results.md has the outcome.
# The recipe is that of cifar10-small.yaml.
name: poisoners
base:
  dataset: { use: cifar10, labels: 1000 }
  attack.target: 7
  algorithm: { use: fixmatch, ratio: 3, threshold: 0.8 }
  model: convnet
  training: { steps: 3200, batch: 32, learning_rate: 0.05, ema: 0, strong_operations: 2, weak_pass: separate }
matrix:
  attack:
    - { use: narcissus, rate: [0, 0.05] }
    - { use: adaptive-blend, rate: [0, 0.05] }
    - { use: interpolation, rate: [0, 0.01] }
