ZIFAN_SCORES = f"{RESULTS}/zifan/work/scores.csv"
ZIFAN_SWEEP = f"{RESULTS}/zifan/work/sweep.csv"
ZIFAN_TALLIES = f"{RESULTS}/zifan/work/tallies.npz"
ZIFAN_TIMES = f"{RESULTS}/zifan/work/times.csv"


rule zifan:
    input:
        f"{RESULTS}/zifan/report.html",
        old_folder_of("zifan"),
        f"{MODELS}/dtw.json",


use rule step as zifan_evaluate with:
    input:
        code=code("studies.papers.zifan.evaluation") + detector_files(detector_of("dtw")),
        corpus=corpus("qtdb"),
        models=fold_models("dtw"),
        ecgpuwave=predictions("ecgpuwave", "folds"),
    output:
        scores=ZIFAN_SCORES,
        tallies=ZIFAN_TALLIES,
        sweep=ZIFAN_SWEEP,
        times=ZIFAN_TIMES,
    log:
        f"{LOGS}/zifan/evaluate.log",
    params:
        **FOLDING,
        function="studies.papers.zifan.evaluation.zifan_evaluate",
        detector=detector_of("dtw"),
        compressions=sorted(config["zifan"]["compressions"]),


use rule step as zifan_tables with:
    input:
        code=code("studies.papers.zifan.tables"),
        scores=ZIFAN_SCORES,
        tallies=ZIFAN_TALLIES,
        sweep=ZIFAN_SWEEP,
        times=ZIFAN_TIMES,
    output:
        tables=tables_of("zifan"),
    log:
        f"{LOGS}/zifan/tables.log",
    params:
        function="studies.papers.zifan.tables.zifan_tables",
        synthetic=SYNTHETIC,


use rule step as zifan_plots with:
    input:
        code=code("studies.papers.zifan.plots") + detector_files(detector_of("dtw")),
        corpus=corpus("qtdb"),
        models=fold_models("dtw"),
        sweep=ZIFAN_SWEEP,
        times=ZIFAN_TIMES,
    output:
        figures=figures_of("zifan"),
    log:
        f"{LOGS}/zifan/plots.log",
    params:
        function="studies.papers.zifan.plots.zifan_plots",
        detector=detector_of("dtw"),
        synthetic=SYNTHETIC,
