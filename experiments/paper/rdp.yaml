# Distortion, perception and the rate's lower bound, with no training. The paper's rates follow from sigma = 10.
# Its perception is FID, which needs a feature network: add metrics.fid=FILE.
name: paper-rdp
base:
  dataset: { use: cifar10, labels: 100 }
  defense: { use: upure, tau: 16 }
  metrics: { sigma: 10 }
matrix:
  defense.strategy: [turn-to-zero, replace-from-other, add-perturbation]
  seed: [0, 1, 2]
