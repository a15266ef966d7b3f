# UPure's three strategies under FixMatch: read ba, asr, psnr and ssim.
name: paper-strategies
base:
  dataset: { use: cifar10, labels: 100 }
  attack: { use: grid, rate: 0.2%, target: 7 }
  defense: { use: upure, tau: 16 }
  algorithm: fixmatch
  model: { use: wrn, depth: 28, width: 2, usb_shortcuts: true }
  training: { steps: 200_000, batch: 64, learning_rate: 0.03, weight_decay: 0.001 }
matrix:
  defense.strategy: [turn-to-zero, replace-from-other, add-perturbation]
  seed: [0, 1, 2]
