# The papers' settings. README.md in this folder explains each key.
results: results
synthetic: false
sources:
  - ../shared/physionet
  - ../shared/more-data
  - https://physionet-open.s3.amazonaws.com
  - https://physionet.org/files
  - https://ndownloader.figshare.com/files/54060602

dumont:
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
  # Our additions, held fixed in the experiments that are guarded: a QRS slope must clear the noise, a QRS
  # boundary is the first whole sample past its threshold, and a P wave lies in the second half of the RR.
  guards: {q_noise: 1, s_noise: 1, qrs_on_shift: -2, qrs_off_shift: 2, p_clearance: 0.5}
  experiments:
    paper: {guarded: false}
    no_verification: {guarded: false, verify: false}
    averaged: {guarded: false, reading: averaged}
    guarded: {guarded: true}
    floored: {guarded: true, bias_floor_ms: 4}
    # Ours, not the paper's.
    improved:
      guarded: false
      reading: averaged
      error_weight: 0.3
      cmaes: {individuals: 32, generations: 90}
  featured: paper
  by_patient: [paper, improved]
  profiled: improved
  convergence:
    individuals: [20, 40, 60, 80, 100]
    runs: 6

hernando:
  seed: 2014
  snrs_db: [24, 18, 12, 6, 0, -6]
  evolution:
    individuals: 100
    generations: 23
    crossover: {arithmetic: 0.3, heuristic: 0.5, simple: 0.2}
    mutation: {multi_non_uniform: 0.025, non_uniform: 0.1, uniform: 0.025}
    schedule: false
  stressed: ["118", "119"]
  # "wfdb" adds XQRS, and six minutes of CPU time.
  peers: [sleepecg, neurokit2]

adaptive:
  seed: 2014
  # These patients are in QTDB too, where the delineators are tested.
  left_out: ["100", "102", "103", "104", "114", "116", "117", "123", "213", "221", "223", "230", "231", "232", "233"]
  clips_per_record: 100
  training:
    folds: 3
    epochs: 12
    evolution: {individuals: 30, generations: 20}

beats:
  seed: 12
  # De Chazal's training half of MIT-BIH, with two paced records and without the two in NSTDB.
  first_half: ["101", "102", "106", "107", "108", "109", "112", "114", "115", "116", "122", "124", "201", "202", "203", "205", "207", "208", "209", "215", "220", "223", "230"]
  steps: 20000
  clips: 3000
  evolution: {individuals: 20, generations: 12}

trials:
  seed: 6
  detector: adaptive
  folds: 4
  variants:
    # One variant named after each method is the one that ships.
    wavelet: {method: wavelet, detector: network, databases: [qtdb, ludb, rdb], options: {evaluations: 9600}}
    unet:
      method: unet
      detector: network
      start: unet_base
      databases: [qtdb, ludb, rdb, cinc2017]
      options: {steps: 2250, pace: 0.7, shares: {qtdb: 0.27, ludb: 0.3, rdb: 0.31, cinc2017: 0.12}}
      final_options: {steps: 9000}
    # Every fold's U-Net goes on from this one, which has seen neither QTDB nor LUDB.
    unet_base:
      method: unet
      detector: network
      databases: [rdb, cinc2017]
      options: {steps: 7500, shares: {rdb: 0.85, cinc2017: 0.15}}
    hmm: {method: hmm, databases: [ludb], options: {states: bic, seeding: shape, skip_p: true}}
    dtw: {method: dtw, databases: [qtdb]}
    # Stands in for the commercial algorithm that Thomas et al. compare with, and learns from the HMMs' patients.
    ad_hoc: {method: wavelet, databases: [ludb], options: {evaluations: 4800}}
    hmm_generic: {method: hmm, databases: [ludb], options: {clusters: 1}}
    hmm_cluster: {method: hmm, databases: [ludb], options: {clusters: 10}}
    hmm_short_base2: {method: hmm, databases: [ludb], options: {states: [5, 5, 2, 5, 5, 5]}}
    hmm_bic: {method: hmm, databases: [ludb], options: {states: bic}}
    hmm_shape_start: {method: hmm, databases: [ludb], options: {seeding: shape}}
    hmm_skip_p: {method: hmm, databases: [ludb], options: {skip_p: true}}
    wavelet_evolution: {method: wavelet, databases: [qtdb, ludb], options: {optimizer: evolution, extensions: []}}
    wavelet_cmaes: {method: wavelet, databases: [qtdb, ludb], options: {extensions: []}}
    wavelet_offsets: {method: wavelet, databases: [qtdb, ludb], options: {extensions: [offsets]}}
    wavelet_noise: {method: wavelet, databases: [qtdb, ludb], options: {extensions: [noise]}}
    wavelet_rate: {method: wavelet, databases: [qtdb, ludb], options: {extensions: [rate]}}
    wavelet_morphology: {method: wavelet, databases: [qtdb, ludb], options: {extensions: [morphology]}}

thomas:
  options: [hmm_short_base2, hmm_bic, hmm_shape_start, hmm_skip_p, hmm]

zifan:
  compressions: [1, 1.5, 2, 3, 4, 6]

summary:
  training_ecgs: {rdb: 700, cinc2017: 900}
  kept: {resting: 0.8, normal: 0.75}
  faults: {most: 60, seed: 0}

corrections:
  counts: [5, 10, 20, 50, 100]
  users: 3
  leads: [ii, v5]
  evaluations: 4800

benchmark:
  methods: [unet, wavelet, hmm, dtw]
  # Name the variants wavelet_* here to see what each group of added parameters is worth.
  wavelet_variants: []
  peer_detectors: [sleepecg, neurokit2]
  peers: [neurokit2, prominence, wavedet, openecg, ecgdeli]
  snrs_db: [24, 18, 12, 6, 0]
  sealed: false
