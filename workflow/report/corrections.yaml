title: What correcting a few ECGs gains
notes:
  - >-
    RDB's marks take the place of a user's corrections. Each simulated user draws ECGs from the training patients and runs
    `ecgtune tune` on them, which fits the default method's offsets. One reader marks as RDB does, so there is little to
    learn. The other is synthetic: RDB's marks with every T end 30 ms earlier. The scores are of single leads of the
    held-out patients, over the onsets and ends of P, QRS and T.
figures:
  gain: The scores against the number of ECGs corrected, for the reader whose T ends are early.
tables:
  gain: >-
    Means over the users, for the reader whose T ends are early. The last row is what the default reaches on RDB's own marks.
    The wavelet method starts from the preset "paper". The cost is the single-lead cost.
  harm: The same users, tuning on RDB's own marks.
