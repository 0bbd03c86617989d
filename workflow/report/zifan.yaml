title: Zifan et al. (2006), piecewise derivative dynamic time warping
index:
  Zifan 2006:
    Figure 1: {absent: "It shows the filtering of one signal, and holds no result."}
    Figure 2: {absent: A diagram of the method.}
    Figure 3: apca
    Figure 4: alignment
    Figure 5: templates
    Table I: table1
notes:
  - >-
    Scored on QTDB's second lead alone, by folds of patients, so that no template comes from the patient that it
    marks. Every mark of a paired beat counts, however far off. The paper scores only 57% of the P waves and 75% of the beats, so coverage stands beside each error.
    Its QRS onset figures are doubtful: its Laguna row repeats that of R.
  - >-
    The reference serves both leads, and a QRS end or P wave that the cardiologist saw in the first lead may be
    faint in the second. Compression costs accuracy from the first step on, because a boundary can only be placed
    as well as the pieces around it resolve the slope.
figures:
  apca: The aligned beat, filtered, and its adaptive piecewise constant approximation.
  alignment: >-
    A beat warped to the three templates that fit it best. Of the first fold's unseen beats with all seven points annotated,
    it has the median error.
  templates: The first fold's templates and their marks.
  compression_effect: Accuracy and time against compression.
tables:
  claims: >-
    The paper's claims. Brackets are 95% intervals from resampling patients; "unclear" means that the interval straddles the
    claim. The margin of 25% is ours. The paper's SDs come from fewer beats than ours.
  table1: Table I. Ours and ecgpuwave on the second lead, beside the published figures.
  compression: Cells in one beat's cost matrix, and per-record SDs in ms, against compression.
  powers: The power of the compression by which the time falls, with its 95% interval over patients. It differs from run to run.
  timing: >-
    Time for one beat, which differs from run to run. The warping speeds up about as claimed; the rest of the work
    does not shrink, so the whole beat gains less.
