# Do the paper's three strategies lower ASR against its own trigger, clipped and wrapping? The recipe is the benchmark's.
# Each rate is the lowest of 0.5%, 1% and 2% at which the undefended ASR of seed 100 passed 25. The comparison is each strategy
# against none, by the paired 95% interval of ASR. docs/results.md has the outcome.
name: replication
base:
  dataset: { use: gtsrb, labels: 430 }
  attack.target: priority-road
  algorithm: { use: fixmatch, ratio: 3, threshold: 0.8, unlabeled_weight: 2 }
  model: convnet
  training: { steps: 3000, batch: 32, learning_rate: 0.05, ema: 0.99, weak_pass: selective }
matrix:
  seed: [0, 1, 2, 3, 4, 5, 6, 7]
  attack:
    - { use: grid, rate: 0.02 }
    - { use: grid, rate: 0.01, overflow: wrap }
  defense:
    - none
    - { use: upure, strategy: [turn-to-zero, replace-from-other, add-perturbation] }
rules:
  # In the authors' code the quantiser wraps around, as the trigger does.
  - { when: { attack.overflow: wrap, defense: upure }, set: { defense.quantize: wrap } }
controls: true
