# Every attack that takes hold at our scale against every defense, and two chains. The attacks, the recipe and the repairs' options
# were chosen on seeds 100 and 101. The costly defenses are shortened, to fit two cores. docs/results.md has the outcome.
name: benchmark
base:
  dataset: { use: cifar10, labels: 1000 }
  attack.target: 7
  algorithm: { use: fixmatch, ratio: 3, threshold: 0.7, unlabeled_weight: 2 }
  model: convnet
  training: { steps: 1200, batch: 32, learning_rate: 0.1, ema: 0, strong_operations: 2, weak_pass: selective }
matrix:
  seed: [1, 2, 3]
  attack:
    - grid
    - sig
    - texture
    - { use: texture, low: 0.15, high: 0.3, amplitude: 24, spread: 20, waves: 8 }   # meant to pass a blur
  attack.rate: [0, 0.05]
  defense:
    - none
    - { use: upure, strategy: [turn-to-zero, replace-from-other, add-perturbation, notch] }
    - gaussian-filter
    - bilateral-filter
    - median-filter
    - { use: depud, steps: 200 }
    - trigger-scan
    - { use: frequency-detector, steps: 250 }
    - { use: spectral-signatures, drop: 0.15 }
    - activation-clustering
    - { use: invalidator, threshold: 0.7, first_stage: 0.25 }
    - &tuning { use: fine-tuning, strength: auto, epochs: 20, batch: 64, weight_decay: 0.002 }
    - { use: fine-pruning, strength: auto, epochs: 10, batch: 64, weight_decay: 0.002 }
    - { use: nad, strength: auto, epochs: 5, teacher_epochs: 5, batch: 64 }
    - { use: i-bau, strength: auto, rounds: 2, batch: 64, clean_share: 0.125 }
    - { use: clp, strength: auto }
    - { use: neural-cleanse, strength: auto, rounds: 10 }
    - { use: strip, overlays: 20 }
    - shrink-pad
    - { use: chain, of: [gaussian-filter, *tuning] }
    - { use: chain, of: [trigger-scan, gaussian-filter, *tuning] }   # the recommendation
exclude:
  - attack.rate: 0
    defense: [upure, gaussian-filter, bilateral-filter, median-filter, depud, trigger-scan, frequency-detector, spectral-signatures,
      activation-clustering, invalidator, fine-tuning, fine-pruning, nad, i-bau, clp, neural-cleanse, strip, shrink-pad, chain]
