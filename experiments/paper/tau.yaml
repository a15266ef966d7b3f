# UPure as the edited block grows. The paper names no algorithm for this figure.
name: paper-tau
base:
  dataset: { use: cifar10, labels: 100 }
  attack: { use: grid, rate: 0.2%, target: 7 }
  defense: upure
  algorithm: fixmatch
  model: { use: wrn, depth: 28, width: 2, usb_shortcuts: true }
  training: { steps: 200_000, batch: 64, learning_rate: 0.03, weight_decay: 0.001 }
matrix:
  defense.tau: [4, 8, 16, 24]
  seed: [0, 1, 2]
