title: Hernando et al. (2014), a QRS detector tuned for noise, and other detectors
index:
  Hernando 2014:
    Figure 1: figure1
    Figure 2: figure2
    Figure 3: figure3
    Table 1: table1
notes:
  - >-
    The paper's 54 stress tests are private. The substitutes are QTDB's six records from the MIT-BIH ST Change
    database, which share nothing with the training set, and NSTDB's twelve, which share both their patients
    and their noise with it. A detection is true within 25 ms. The paper does not define thres1 and thres2;
    ours, and their defaults, were fixed before any tuning.
  - >-
    Where the detector marks another peak of the QRS than the reference does, most beats lie outside that window at any
    noise level and with any parameters. Such a patient is left out of the claims and of Table 1, and is named among the claims.
  - >-
    Our detector "adaptive" is always scored on patients that its model did not see, and it never
    trains on patients 118 and 119, on the 15 who are also in QTDB, or on the first noise channel. Its training does include synthetic
    pulses that were designed after looking at its errors on NSTDB, so those records are not a blind test.
    Beat F1 is over whole records, first lead, within 150 ms. "wavelet_tuned" trained on all of these
    patients and noises. "wfdb", if asked for, is XQRS.
figures:
  figure1: Figure 1. A training record, and the same with each noise.
  figure2: Figure 2. The population's mean and SD over the generations, between the default and the tuned value.
  figure3: Figure 3. Detections in the first noisy stretch of a stress-test record.
  record_gains: The paper's cost on each substitute record; lower is better.
  f1_by_snr: F1 on patients 118 and 119, with the first noise channel added as NSTDB adds it.
tables:
  claims: >-
    The paper's claims. Brackets are 95% intervals over patients; "unclear" means that the interval straddles the claim.
  parameters: The four parameters.
  table1: Table 1. The criteria, averaged over the judged records. The paper reports gains of 6% in Cerr and 1% in the SD.
  gains: Each record's cost and gain, the share of the beats found that lie inside the paper's window, and whether the claims count it.
  added_noise: The ST Change records' mean cost with NSTDB's second noise channel added, which the search did not see.
  noise_gains: The noise gain for 6 dB, against that in NSTDB's own records.
  detectors: Every detector. The offset is the median over records of detected minus reference.
  ec57: >-
    The same without the first five minutes and ventricular flutter, which ANSI/AAMI EC57 leaves out. The beats are
    paired by our own code, and this is no test of conformance.
  folds: The detector "adaptive" on MIT-BIH by fold of patients. Fold 0 holds the patients that nothing trains on.
  nstdb: F1 on each record of NSTDB.
