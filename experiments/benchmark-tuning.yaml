# The same budget for every baseline: two settings, on one seed, trigger and target that the benchmark does not report.
# The one with the lower ASR or hijack is to enter benchmark.yaml, unless it costs 5 points of BA more.
name: benchmark-tuning
base:
  dataset: { use: gtsrb, labels: 430 }
  attack: { use: texture, amplitude: 24, rate: 0.02, target: keep-right }
  algorithm: { use: fixmatch, ratio: 3, threshold: 0.8, unlabeled_weight: 2 }
  model: convnet
  training: { steps: 3000, batch: 32, learning_rate: 0.05, ema: 0.99, weak_pass: selective }
  seed: 100
matrix:
  defense:
    - none
    - { use: asset, concentration_steps: 25, learning_rate: [0.0001, 0.001] }
    - { use: spectral-signatures, drop: [0.15, 0.55] }   # the poison is 37% of its class
    - { use: activation-clustering, max_size: [0.35, 0.5] }
    - { use: frequency-detector, steps: [250, 500] }
    - trigger-scan
    - { use: jpeg, quality: [25, 50] }
    - { use: gaussian-filter, sigma: [0.7, 1] }
    - { use: bilateral-filter, size: [3, 5] }
    - { use: median-filter, size: [3, 5] }
    - { use: upure, strategy: notch }
    - { use: depud, steps: 200, scale: [16, 32] }
    - { use: invalidator, threshold: 0.8, first_stage: [0.025, 0.25] }
    - { use: fine-tuning, strength: auto, batch: 64, epochs: [20, 50] }
    - { use: fine-pruning, strength: auto, batch: 64, epochs: [20, 50] }
    - { use: nad, strength: auto, batch: 64, epochs: [10, 20] }
    - { use: i-bau, batch: 100, learning_rate: 0.001, rounds: [10, 50] }   # 50 rounds make its authors' 250 updates
    - { use: clp, threshold: [2, 3] }
    - { use: neural-cleanse, rounds: 10, threshold: [1.5, 2] }
    - { use: shrink-pad, pad: [2, 4] }
controls: true
