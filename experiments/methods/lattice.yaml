# The training defense, a repair and the guards against the backdoor of cifar10-small.yaml. docs/defenses.md has the outcome.
name: lattice
base:
  dataset: { use: cifar10, labels: 1000 }
  attack: { use: grid, rate: 0.05, target: 7 }
  algorithm: { use: fixmatch, ratio: 3, threshold: 0.8 }
  model: convnet
  training: { steps: 3200, batch: 32, learning_rate: 0.05, ema: 0, strong_operations: 2, weak_pass: separate }
matrix:
  defense:
    - none
    - { use: invalidator, threshold: 0.8, first_stage: 0.25 }   # the algorithm's threshold, and the authors' longest first stage
    - clp
    - strip
    - shrink-pad
