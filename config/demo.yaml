# Laid over config.yaml: the same rules, briefly, on synthetic data.
results: results/demo
synthetic: true

dumont:
  splits: 2
  ea1: {individuals: 16, generations: 8}
  ea2: {individuals: 16, generations: 8}
  experiments:
    improved: {cmaes: {individuals: 16, generations: 8}}
  convergence:
    individuals: [8, 16]
    runs: 2

hernando:
  snrs_db: [12, 0]
  evolution: {individuals: 12, generations: 4}
  stressed: [synthetic0]
  peers: []

adaptive:
  clips_per_record: 12
  training:
    folds: 2
    epochs: 24
    evolution: {individuals: 10, generations: 3}

beats:
  first_half: [synthetic1, synthetic2, synthetic3]
  steps: 100
  clips: 30
  evolution: {individuals: 8, generations: 2}

trials:
  folds: 2
  variants:
    wavelet: {options: {evaluations: 320}}
    ad_hoc: {options: {evaluations: 320}}
    unet: {options: {steps: 60}, final_options: {steps: 60}}
    unet_base: {options: {steps: 60}}
    hmm: {options: {clusters: 2}}
    hmm_cluster: {options: {clusters: 2}}

thomas:
  options: []

zifan:
  compressions: [1, 2, 4]

corrections:
  counts: [2, 4]
  users: 2
  evaluations: 160

benchmark:
  methods: [unet, wavelet]
  peer_detectors: [sleepecg]
  peers: [prominence]
  snrs_db: [12, 0]
