title: Every method and every peer, on unseen patients
notes:
  - >-
    On QTDB and LUDB, ecgtune's methods are scored by folds of patients. On RDB and the hand-held strips of CinC 2017, the
    shipped models are scored on the third of the records that nothing trained on. Peers run with their defaults, and a
    crash counts as misses. openecg trained on QTDB and LUDB. Brackets are 95% intervals from resampling patients. The
    methods were designed while looking at QTDB and LUDB, and the beat detector trained on some of their patients, so those
    figures are somewhat optimistic; the sealed records are the blind test.
  - >-
    "Within 20 ms" is over the seven points of Dumont et al. and counts misses against it. Boundary F1 is the mean over
    the onsets and ends of P, QRS and T, matched within 40 ms. "Best of two" picks each mark's lead by looking at the answer.
figures:
  accuracy_speed: Accuracy against speed, from the raw signal to the marks, on one core. ecgtune is blue.
  noise_effect: LUDB's leads I, II and V2 with NSTDB's first noise channel, which no model trained on.
  error_by_confidence: QT error as the least confident beats are dropped.
  predicted_error: The QT error that `confidence` predicts against the real one, in tenths of the beats. Nothing was fitted on the patients shown.
  worst_beats: The default method's worst beat in each of its twelve worst records.
tables:
  headline: >-
    QTDB's first lead, LUDB's single leads and RDB's lead II. A false P wave is one reported in LUDB's records of atrial
    fibrillation.
  hard_waves: The hardest cases, in %. The synthetic ones are made by stretching held-out patients' ECGs.
  synthetic_shapes: >-
    The summary on synthetic shapes in lead II of held-out patients, made by another recipe than training's. PR and QRS are right
    within 25 ms, and QT within 40.
  real_shapes: The same on real recordings, each by a fold's model that has not seen the patient.
  rhythms: RDB by rhythm, in %. F1 leaves out the P wave where a rhythm has none.
  hand_held: Share of beats given a P wave in the hand-held strips, by the strip's label.
  recording_intervals: Error of each RDB recording's median intervals from fused leads, as mean ± SD in ms (share measured).
  blocked_p_waves: P waves that `find_p_waves` calls not conducted, in RDB's lead II. The block is synthetic.
  quality_by_noise: The beats that `quality` calls good, in LUDB with added noise.
  quality_by_label: Each record's median `quality`, by its rhythm or label.
  beat_f1: >-
    Beat F1. `network` is scored on each half of MIT-BIH by the model of the other half, so "second half" is the shipped
    file's own score; its design was chosen on the first half. `adaptive` is the shipped file, which trained on 31 of the records.
  beat_kinds: Share of MIT-BIH's beats found in the first lead, by kind.
  beat_rhythms: Beat F1 in MIT-BIH's first lead, by rhythm.
  beat_types: Ventricular beats, in %, that `network` finds, and its sensitivity and predictivity in typing them.
  beat_hard_cases: >-
    Share of held-out patients with no beat missed and none false, in synthetic cases built from their lead II; and
    share of signals without an ECG that give no beats or only unusable ones.
  beat_timing: Agreement of `r_peak` with the reference, in %.
  leads: Share within 20 ms, by how the leads are used.
  cross_database: Tested on QTDB without having seen any of it, and on LUDB likewise.
  noise: Boundary F1 with added noise.
  second_cardiologist: Share within 20 ms of the first cardiologist on the first lead, on the 11 records that a second one read.
  wavelet_variants: The wavelet method as it ships, and the variants of it that the config names.
  tuning: The wavelet method before and after `ecgtune tune` on LUDB, by cross-validation, from the preset "paper", which was tuned on QTDB.
  readers: The U-Net before and after `ecgtune tune` fits its offsets, by cross-validation. The network never saw the reader's database.
  confidence: Mean absolute QT error on single leads, with and without the least confident tenth.
  recording_qt: Each LUDB recording's median QT, from fused leads, against the cardiologists'.
  summary: Every view.
  intervals: Errors of PR, QRS and QT.
  marks: Every mark.
