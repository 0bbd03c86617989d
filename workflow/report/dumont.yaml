title: Dumont et al. (2005, 2010), the wavelet delineator tuned by evolution
# Each table and figure of the papers: our name for it, or why it is absent.
index:
  Dumont 2010:
    Figure 1: {absent: A diagram of the method.}
    Figure 2: figure2
    Figure 3: {absent: A diagram of the filter bank.}
    Figure 4: figure4
    Figure 5: figure5
    Figure 6: figure6
    Figure 7: figure7
    Table I: 2010_table1
    Table II: 2010_table2
    Table III: 2010_table3
    Table IV: 2010_table4
    Table V: 2010_table5
  Dumont 2005:
    Figure 1: {absent: A diagram of the filter bank.}
    Figure 2: figure4
    Table 1: 2005_table1
    Table 2: 2005_table2
    Table 3: 2005_table3
notes:
  - >-
    Every score here is the best of two leads, which picks the lead by looking at the answer, and the
    splits put the same patients in training and test. That is the papers' protocol. No user can get
    these figures. Every mark of a paired beat counts, however far off. Error is detected minus annotated.
  - >-
    The printed cost divides the mean error of P end by 0.1 ms and that of T peak by 0.2 ms, while a
    sample lasts 4 ms and a test set's mean wanders by about 1 ms. The experiment "paper" therefore
    spends its search on cancelling the training set's bias, which does not carry over to the test set.
    "no_verification" is "paper" without the verification step. "averaged" searches with other divisors, the means of
    Martínez's and Laguna's absolute mean errors. That reading is our inference, one of several that fit the published total.
    "guarded" is "paper" with five fixed additions of ours, and "floored" also raises each divisor to 4 ms for the search.
    Every experiment is scored by both readings.
  - >-
    "hand_set" has Martínez's 14 thresholds and, as his windows are not known, Table II's windows. "table2" is Table II itself, which was
    tuned on these beats. "improved" is ours: CMA-ES on the averaged cost plus the mean absolute error. The splits by patient are ours too.
figures:
  gains: >-
    Does tuning help? Each line joins one test set's figure with the hand-set values to that with the values tuned on the rest.
    "paper" is the paper's search and "improved" is ours.
  determined: >-
    Which parameters the data determine. Each is varied alone, with the others as our search left them, and that search's cost
    is averaged over the test sets. ξTon is flat because the cost leaves out T onset.
  figure2: >-
    Figure 2. The three stages, with Table II's values. Of all runs of five annotated beats in a first lead whose seven
    points come out within 40 ms, this one has the most wander.
  figure4: >-
    Figure 4. A T wave across scales, with Table II's values. Of the first-lead beats whose T end verification brings from over
    40 ms late to within 12 ms, this is the median one.
  figure5: Figure 5. Convergence of EA1 on the first training set, in the featured experiment.
  figure6: Figure 6. The three criteria over the test sets. The literature's values stand to the right of each mark's boxes.
  figure7: Figure 7. Detection as εP and εT vary in steps of 0.01, in the featured experiment.
  table2: The featured experiment's tuned values against Table II's. ξTon sets T onset, which the cost does not score, so its value is chance.
  populations: The final populations of the featured experiment, its splits side by side.
  sensitivity: Each parameter's effect on the cost, on the first training set of the featured experiment.
tables:
  claims: >-
    The papers' claims, judged on the experiment "paper". Brackets are 95% intervals over the splits, or over runs for EA1;
    "unclear" means that the interval straddles the claim. Margins for words like "about" and "near" are ours.
  headline: The main figures, as means over the test sets. The cost is by the averaged reading.
  gains: >-
    Each experiment against the hand-set values on the same test sets. A positive gain is an improvement; low and high are the
    paired 95% interval over the splits, which speaks of this database alone.
  determined: >-
    The values of each parameter whose mean test cost is within 1% of the lowest. It is determined if they cover at most a third of
    its bounds. The last column shows how much agreement comes by chance.
  summary: The printed cost and its parts, then the bias and the cost by the averaged reading; means over the test sets.
  agreement: >-
    How many of the 29 effective parameters have a mean within two published SDs of Table II's. This is no evidence
    of agreement, since the middle of the bounds does almost as well. ξTon is left out: it sets T onset, which the cost does not score.
  untuned: The same cost without tuning, on all annotated beats.
  2010_table1: Table I. The literature's best results, which weight the cost, and our means over the test sets.
  2010_table2: >-
    Table II. Tuned values over the splits, and how many lie within 2% of a bound. The cost leaves out
    T onset, so ξTon acts on it only through verification and its value is close to chance.
  2010_table3: >-
    Table III. The cost on each test set. Our splits are not the paper's. The published parts sum to 19.45,
    not 19.38, and its columns 6 and 7 do not add up.
  2010_table4: Table IV. The best and the worst split's parameters on every test set; other splits' test sets overlap their training set.
  2010_table5: Table V. Every split's parameters on the best and the worst test set. The paper's text gives SDs of 1.98 and 1.85.
  2005_table1: Table 1 of 2005. The first split's values. "no_verification" stands for the 2005 delineator.
  2005_table2: Table 2 of 2005. Errors, averaged over the test sets; untuned methods on all beats.
  2005_table3: Table 3 of 2005. Detection, counted on annotated beats only.
  parameters: What each parameter means, and its bounds. Those without a symbol are additions that this study leaves at zero, but for the rule and the guards.
  costs: The cost on each test set, by both readings.
  costs_by_patient: The same with splits by patient.
