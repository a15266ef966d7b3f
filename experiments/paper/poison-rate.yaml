# UPure as more of the pool is poisoned. The paper names no algorithm for this figure.
name: paper-poison-rate
base:
  dataset: { use: cifar10, labels: 100 }
  attack: { use: grid, target: 7 }
  defense: { use: upure, tau: 16 }
  algorithm: fixmatch
  model: { use: wrn, depth: 28, width: 2, usb_shortcuts: true }
  training: { steps: 200_000, batch: 64, learning_rate: 0.03, weight_decay: 0.001 }
matrix:
  attack.rate: [0.15%, 0.2%, 0.3%, 0.4%, 0.5%]
  seed: [0, 1, 2]
