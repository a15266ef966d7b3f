# The paper's central experiment at a size for two CPU cores: does a backdoor take hold, and does UPure stop it?
# Without dataset.path, CIFAR-10 is downloaded.
name: cifar10-small
base:
  dataset: { use: cifar10, labels: 1000 }
  attack: { use: grid, rate: 0.05, target: 7 }
  algorithm: { use: fixmatch, ratio: 3, threshold: 0.8 }
  model: convnet
  training: { steps: 3200, batch: 32, learning_rate: 0.05, ema: 0, strong_operations: 2, weak_pass: separate }
matrix:
  attack.rate: [0, 0.05]
  defense:
    - none
    - { use: upure, strategy: [turn-to-zero, replace-from-other, add-perturbation], tau: 16 }
    - { use: upure, strategy: turn-to-zero, region: band, tau: 4 }
exclude:
  - { attack.rate: 0, defense: upure }
