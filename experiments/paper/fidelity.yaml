# PSNR and SSIM of the three strategies, with no training. The authors' code wraps pixel values around; we round.
name: paper-fidelity
base:
  dataset: { use: cifar10, labels: 100 }
  attack: { use: grid, rate: 0.2%, target: 7 }
  defense: { use: upure, tau: 16 }
matrix:
  defense.strategy: [turn-to-zero, replace-from-other, add-perturbation]
  defense.quantize: [round, wrap]
  seed: [0, 1, 2]
