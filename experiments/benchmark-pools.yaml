# The recommended defense on two other pools: GTSRB with 15% of CIFAR-10's photographs, and all of CIFAR-10.
name: benchmark-pools
base:
  algorithm: { use: fixmatch, ratio: 3, threshold: 0.8, unlabeled_weight: 2 }
  model: convnet
  training: { steps: 3000, batch: 32, learning_rate: 0.05, ema: 0.99, weak_pass: selective }
matrix:
  seed: [0]
  dataset: [{ use: gtsrb, labels: 430, foreign: 15% }, { use: cifar10, labels: 1000 }]
  defense: [none, trusted-outliers]
rules:
  - { when: { dataset: gtsrb }, set: { attack: { use: texture, target: no-overtaking-trucks, amplitude: 20, angle: 0, rate: 0.02 } } }
  - when: { dataset: cifar10 }   # the recipe of replication-cifar10.yaml
    set:
      attack: { use: sig, target: ship, rate: 0.01 }
      algorithm.threshold: 0.7
      training: { steps: 3500, learning_rate: 0.1, strong_operations: 2 }
controls: true
