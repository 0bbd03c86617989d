title: The measures, on held-out patients
notes:
  - The package as it ships, on patients that no model trained on and no threshold was fitted on.
figures: {}
tables:
  fibrillation_strips: The resting ECGs and hand-held strips that get an episode of fibrillation, by their label.
  fibrillation_share: The error of the share of fibrillation, on the records of MIT-BIH outside beats.first_half.
  variability: SDNN and RMSSD against those of the annotators' beats, on those of the records without fibrillation.
  events: Pauses and ventricular runs against those of the annotators' beats, on the same records.
  holter_records: Each of those records.
  resting: >-
    RDB's held-out ECGs. The reference is the same reading at the physicians' marks, or for `single beats`
    the highest and lowest sample of each QRS that they marked. A value that we lack counts as a disagreement.
  machine: The same ECGs against GE's 12SL program. Empty if no source holds its figures.
  axis_classes: LUDB's QRS axes, read at its cardiologists' marks, by the class in each record's header.
