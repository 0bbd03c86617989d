DTW_SCORES = f"{RESULTS}/dtw/work/scores.csv"
DTW_SWEEP = f"{RESULTS}/dtw/work/sweep.csv"


rule dtw:
    input:
        f"{RESULTS}/dtw/report.html",
        f"{MODELS}/dtw.json",


use rule step as zifan_evaluate with:
    input:
        code=code("studies.zifan.evaluation"),
        corpus=corpus("qtdb"),
        models=fold_models("dtw"),
        ecgpuwave=predictions("ecgpuwave", "folds"),
    output:
        scores=DTW_SCORES,
        sweep=DTW_SWEEP,
    log:
        f"{LOGS}/dtw/evaluate.log",
    params:
        **FOLDING,
        compressions=sorted(config["dtw"]["compressions"]),


use rule step as zifan_tables with:
    input:
        code=code("studies.zifan.tables"),
        scores=DTW_SCORES,
        sweep=DTW_SWEEP,
    output:
        tables=tables_of("dtw"),
    log:
        f"{LOGS}/dtw/tables.log",
    params:
        synthetic=SYNTHETIC,


use rule step as zifan_plots with:
    input:
        code=code("studies.zifan.plots"),
        corpus=corpus("qtdb"),
        models=fold_models("dtw"),
        sweep=DTW_SWEEP,
    output:
        figures=figures_of("dtw"),
    log:
        f"{LOGS}/dtw/plots.log",
    params:
        synthetic=SYNTHETIC,
