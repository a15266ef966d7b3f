# What the frequency detector finds of triggers that it has never seen. Nothing else is trained. docs/defenses.md has the outcome.
name: frequencies
base:
  dataset: { use: cifar10, labels: 1000 }
  attack: { use: grid, rate: 0.05, target: 7 }
  defense: frequency-detector
  algorithm: none
matrix:
  seed: [0, 1, 2]
