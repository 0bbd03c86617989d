HMM_INTERVALS = f"{RESULTS}/hmm/work/intervals.csv"
HMM_VARIANTS = ["wavelet", "hmm_generic", "hmm_cluster", *config["hmm"]["options"]]


rule hmm:
    input:
        f"{RESULTS}/hmm/report.html",
        f"{MODELS}/hmm.json",
        f"{MODELS}/wavelet.json",


use rule step as thomas_adaptation with:
    input:
        code=code("studies.thomas.adaptation"),
        corpus=corpus("ludb"),
        models=fold_models("hmm_generic"),
    output:
        predictions=predictions("adapted_on_own_other_beats", "folds"),
    log:
        f"{LOGS}/hmm/adaptation.log",
    params:
        **FOLDING,


use rule step as thomas_intervals with:
    input:
        code=code("studies.thomas.intervals"),
        corpus=corpus("ludb"),
        predictions=[predictions(v, "folds") for v in [*HMM_VARIANTS, "adapted_on_own_other_beats"]],
    output:
        intervals=HMM_INTERVALS,
    log:
        f"{LOGS}/hmm/intervals.log",


use rule step as thomas_tables with:
    input:
        code=code("studies.thomas.tables"),
        intervals=HMM_INTERVALS,
    output:
        tables=tables_of("hmm"),
    log:
        f"{LOGS}/hmm/tables.log",
    params:
        synthetic=SYNTHETIC,


use rule step as thomas_plots with:
    input:
        code=code("studies.thomas.plots"),
        intervals=HMM_INTERVALS,
    output:
        figures=figures_of("hmm"),
    log:
        f"{LOGS}/hmm/plots.log",
    params:
        synthetic=SYNTHETIC,
