THOMAS_INTERVALS = f"{RESULTS}/thomas/work/intervals.csv"
THOMAS_VARIANTS = ["ad_hoc", "hmm_generic", "hmm_cluster", *config["thomas"]["options"]]


rule thomas:
    input:
        f"{RESULTS}/thomas/report.html",
        old_folder_of("thomas"),
        f"{MODELS}/hmm.json",


use rule step as thomas_adaptation with:
    input:
        code=code("studies.papers.thomas.adaptation") + detector_files(detector_of("hmm_generic")),
        corpus=corpus("ludb"),
        models=fold_models("hmm_generic"),
    output:
        predictions=predictions("adapted_on_own_other_beats", "folds"),
    log:
        f"{LOGS}/thomas/adaptation.log",
    params:
        **FOLDING,
        function="studies.papers.thomas.adaptation.thomas_adaptation",
        detector=detector_of("hmm_generic"),


use rule step as thomas_intervals with:
    input:
        code=code("studies.papers.thomas.intervals"),
        corpus=corpus("ludb"),
        predictions=[predictions(variant, "ludb_folds") for variant in THOMAS_VARIANTS],
        adapted=rules.thomas_adaptation.output.predictions,
    output:
        intervals=THOMAS_INTERVALS,
    log:
        f"{LOGS}/thomas/intervals.log",
    params:
        function="studies.papers.thomas.intervals.thomas_intervals",


use rule step as thomas_tables with:
    input:
        code=code("studies.papers.thomas.tables"),
        intervals=THOMAS_INTERVALS,
    output:
        tables=tables_of("thomas"),
    log:
        f"{LOGS}/thomas/tables.log",
    params:
        function="studies.papers.thomas.tables.thomas_tables",
        synthetic=SYNTHETIC,


use rule step as thomas_plots with:
    input:
        code=code("studies.papers.thomas.plots"),
        intervals=THOMAS_INTERVALS,
    output:
        figures=figures_of("thomas"),
    log:
        f"{LOGS}/thomas/plots.log",
    params:
        function="studies.papers.thomas.plots.thomas_plots",
        synthetic=SYNTHETIC,
