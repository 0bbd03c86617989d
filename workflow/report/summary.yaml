title: One answer for each ECG, on held-out patients
notes:
  - >-
    The package as it ships, on the patients of RDB and CinC 2017 whose number leaves 1 when divided by 4. No model
    trained on them, and the verdict's thresholds were fitted on the others. An ECG's reference is the median of its
    physicians' intervals. CinC 2017 has labels but no marks. Brackets are Wilson's 95% intervals.
figures:
  qt_errors: Each ECG's QT error against its confidence, by verdict.
tables:
  verdicts: The verdicts, how often the QT is right with each, and where a PR is given.
  rhythms: The same for RDB's 12-lead ECGs, by rhythm.
  intervals: Errors on RDB's 12-lead ECGs, and those of measuring on the median beat alone.
  thresholds: The fitted thresholds. Zero means that the feature did not help.
  faults: Synthetic faults in RDB's held-out sinus ECGs, and what the summary says of them.
  leftovers: Synthetic shapes in lead II of those ECGs, and how many the search for repeating signal doubts.
  flags: The flags premature and paced on the half of MIT-BIH that nothing was set on.
  pacing: Real 12-lead ECGs in which a paced beat is found. No paced ones are held out.
  rmssd: RMSSD of lead II at a chest strap's sampling rate, against the same lead at its own.
