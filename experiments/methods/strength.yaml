# Does fine-tuning with strength: auto remove the lattice's backdoor? It was developed on seeds 0, 1 and 101 and targets 7 and 8.
# The recipe is that of cifar10-small.yaml, with the fast setting. docs/defenses.md has the outcome.
name: strength
base:
  dataset: { use: cifar10, labels: 1000 }
  attack: { use: grid, rate: 0.05 }
  algorithm: { use: fixmatch, ratio: 3, threshold: 0.8 }
  model: convnet
  training: { steps: 3200, batch: 32, learning_rate: 0.05, ema: 0, strong_operations: 2, weak_pass: selective }
matrix:
  seed: [4, 5, 6]
  attack.target: [1, 6, 9]
  defense:
    - none
    - { use: fine-tuning, strength: auto }
    - { use: fine-tuning, strength: auto, epochs: 20, batch: 64, weight_decay: 0.002 }   # as in benchmark.yaml
zip: [[seed, attack.target]]
