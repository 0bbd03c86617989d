# The papers' settings. README.md in this folder explains each key.
results: results
synthetic: false
sources:
  - ../shared/physionet
  - https://physionet.org/files

delineator:
  seed: 2010
  splits: 13
  ea1:
    individuals: 60
    generations: 80
    crossover: {arithmetic: 0.35, heuristic: 0.35}
  ea2:
    individuals: 60
    generations: 80
    crossover: {arithmetic: 0.35, heuristic: 0.35}
  experiments:
    paper: {bias_floor_ms: 0, verify: true}
    floored: {bias_floor_ms: 4, verify: true}
    no_verification: {bias_floor_ms: 4, verify: false}
  featured: floored
  convergence:
    individuals: [20, 40, 60, 80, 100]
    runs: 6
