# Laid over config.yaml: the same rules, briefly, on synthetic data.
results: results/demo
synthetic: true

delineator:
  splits: 2
  ea1: {individuals: 16, generations: 8}
  ea2: {individuals: 16, generations: 8}
  convergence:
    individuals: [8, 16]
    runs: 2
