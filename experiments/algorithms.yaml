# Every algorithm beside the supervised baseline, on clean data, with the recipe of cifar10-small.yaml at half its length.
# Options that differ from the defaults are those that docs/algorithms.md gives for short runs.
name: algorithms
base:
  dataset: { use: cifar10, labels: 1000 }
  model: convnet
  training: { steps: 1600, batch: 32, learning_rate: 0.05, ema: 0, strong_operations: 2, weak_pass: separate }
matrix:
  algorithm:
    - supervised
    - { use: fixmatch, ratio: 3, threshold: 0.8 }
    - { use: uda, ratio: 3 }
    - { use: flexmatch, ratio: 3, threshold: 0.8, warmup: false }
    - { use: freematch, ratio: 3 }
    - { use: softmatch, ratio: 3 }
    - { use: mixmatch, unlabeled_weight: 25 }
    - { use: remixmatch, ramp_up: 0.4 }
