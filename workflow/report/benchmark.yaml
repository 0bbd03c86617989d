title: Every method and every peer, on unseen patients
notes:
  - >-
    Each of ecgtune's methods is scored by folds of patients, and its beat detector trained on none of them. Peers run
    with their defaults, and a crash counts as misses. openecg trained on both databases. Brackets are 95% intervals
    from resampling patients. The methods' designs and settings were chosen while looking at parts of these same
    folds, so the figures are somewhat optimistic; LUDB's sealed records are the blind test.
  - >-
    "Within 20 ms" is over the seven points of Dumont et al. and counts misses against it. Boundary F1 is the mean over
    the onsets and ends of P, QRS and T, matched within 40 ms. "Best of two" picks each mark's lead by looking at the answer.
figures:
  accuracy_speed: Accuracy against speed, from the raw signal to the marks, on one core. ecgtune is blue.
  noise_effect: LUDB's leads I, II and V2 with NSTDB's first noise channel, which no model trained on.
  error_by_confidence: QT error as the least confident beats are dropped.
  worst_beats: The default method's worst beat in each of its twelve worst records.
tables:
  headline: Single leads. "P in AF" is the share of beats given a P wave in LUDB's records of atrial fibrillation.
  leads: Share within 20 ms, by how the leads are used.
  cross_database: Trained on one database and tested on the other.
  noise: Boundary F1 with added noise.
  second_cardiologist: Share within 20 ms of the first cardiologist on the first lead, on the 11 records that a second one read.
  wavelet_variants: >-
    The wavelet method with the paper's 30 parameters under each optimiser, at an equal number of evaluations; then
    with the offsets added; and with the adaptation to noise, rate and morphology too, as it ships.
  tuning: The held-out recordings before and after `ecgtune tune` on LUDB, starting from the preset "paper", which was tuned on QTDB.
  confidence: Mean absolute QT error on single leads, with and without the least confident tenth.
  recording_qt: Each LUDB recording's median QT, from fused leads, against the cardiologists'.
  summary: Every view.
  intervals: Errors of PR, QRS and QT.
  marks: Every mark.
