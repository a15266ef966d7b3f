# Does fine-tuning with strength: auto remove the lattice's backdoor? Its range was chosen with seed 0 and target 7 in view, so the
# second pair is the test. The recipe is that of cifar10-small.yaml. docs/defenses.md has the outcome.
name: strength
base:
  dataset: { use: cifar10, labels: 1000 }
  attack: { use: grid, rate: 0.05 }
  algorithm: { use: fixmatch, ratio: 3, threshold: 0.8 }
  model: convnet
  training: { steps: 3200, batch: 32, learning_rate: 0.05, ema: 0, strong_operations: 2, weak_pass: separate }
matrix:
  seed: [0, 1]
  attack.target: [7, 8]
  defense: [none, { use: fine-tuning, strength: auto }]
zip: [[seed, attack.target]]
