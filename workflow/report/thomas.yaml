title: Thomas et al. (2006), hidden Markov models
index:
  Thomas 2006:
    Figures 1 and 4: {absent: Drawings of a beat and its parts.}
    Figure 2: {absent: "It shows one lead's Haar coefficients, and holds no result."}
    Figures 3, 5 and 6: {absent: Diagrams of the models.}
    Figure 7: figure7
    Figure 8: figure8
    Figure 9: figure9
    Table 1: {absent: The steps of the clustering algorithm.}
    Table 2: table2
    Table 3: table3
    Table 4: table4
    Table 5: table5
    Table 6: table6
    Table 7: table7
notes:
  - >-
    The paper's ECGs are private, and come from volunteers. LUDB stands in, by folds of patients, so that no
    model has seen the patient that it marks. "Plain sinus rhythm" leaves out conduction defects and pacing, and
    is nearest to those volunteers. Marks and reference are each the median over 12 leads. The wavelet
    delineator takes the place of the paper's commercial "ad hoc" algorithm; it is tuned on LUDB, so it may be the harder opponent.
  - >-
    The paper's model has no path around the P wave, so beats without one are dropped from training in every variant but
    "hmm_skip_p" and "hmm". All variants are tested on every annotated interval. Every error of a paired beat counts.
  - >-
    The t-tests pair beats, as the paper's do. Beats of one patient are not independent, so the p values are too
    small. The signs of the paper's "cluster − generic" rows contradict its own means.
figures:
  figure7: Figure 7. PR intervals. Whiskers reach the minimum and maximum.
  figure8: Figure 8. QRS durations.
  figure9: Figure 9. QT intervals.
tables:
  claims: >-
    The paper's conclusions. Brackets are 95% intervals from resampling patients; "unclear" means that the interval straddles
    the claim. The stated RMS errors follow from the paper's means and SDs, by which clustering does not win on QT.
  options: >-
    Errors (ours minus the cardiologists', in ms) with each of the paper's proposals added to the clustered model.
    "hmm_skip_p", a path around the P wave, is our own. "hmm" joins it with "hmm_bic" and "hmm_shape_start", and is the one that
    ships. The adapted model is the generic one after learning from the same subject's other beats, so it is no test on unseen patients.
  table2: Table 2. PR intervals, in ms, on the beats that all four methods measure.
  table3: Table 3. Differences in PR, with paired t-tests.
  table4: Table 4. QRS durations.
  table5: Table 5. Differences in QRS.
  table6: Table 6. QT intervals.
  table7: Table 7. Differences in QT.
