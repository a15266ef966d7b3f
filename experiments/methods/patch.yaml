# The case that most published defenses were made for: a white patch, learnt under wrong labels. No attack on the pool plants
# it, so the network comes from plant.yaml and is judged as it is. docs/results.md has the outcome.
name: patch
base:
  dataset: { use: cifar10, labels: 1000 }
  attack: { use: badnets, rate: 0.01, target: 7, source: any }
  algorithm: supervised
  model: { use: convnet, weights: badnets.safetensors }
  training: { steps: 0 }
matrix:
  defense:
    - none
    - { use: spectral-signatures, drop: 0.15 }   # 1.5 times the poison's share of its class
    - { use: activation-clustering, reduce: [pca, ica] }
    - clp
    - neural-cleanse
    - strip
    - shrink-pad
