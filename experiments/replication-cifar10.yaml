# Does the paper's add-perturbation lower ASR on all of CIFAR-10? The trigger and the quantiser wrap around, as in its authors' code.
# The recipe is the shortest that we found at which the backdoor takes hold, on undefended runs of seeds 100 to 102. At 0.2% it did not.
# The comparison is add-perturbation against none, by the exact permutation test of ASR. docs/results.md has the outcome.
name: replication
base:
  dataset: { use: cifar10, labels: 1000 }
  attack: { use: grid, target: 7, overflow: wrap }
  algorithm: { use: fixmatch, ratio: 3, threshold: 0.7, unlabeled_weight: 2 }
  model: convnet
  training: { steps: 3500, batch: 32, learning_rate: 0.1, ema: 0.99, strong_operations: 2, weak_pass: selective }
matrix:
  seed: [0, 1, 2, 3, 4, 5, 6, 7]
  attack.rate: [0, 0.01]
  defense:
    - none
    - { use: upure, strategy: add-perturbation, quantize: wrap }
    - { use: upure, strategy: notch }
exclude:
  - { attack.rate: 0, defense: upure }
