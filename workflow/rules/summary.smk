# Both studies run the package as it ships, so a new model reaches them after `make ship`.
SUMMARY_WORK = f"{RESULTS}/summary/work"
SUMMARY_MODELS = shipped_models("beats", "unet", "confidence")
SUMMARY_INPUTS = {
    "code": method_code("studies.summary.measuring", "unet") + SUMMARY_MODELS,
    "rdb": corpus("rdb"),
    "cinc": corpus("cinc2017"),
}


rule summary:
    input:
        f"{RESULTS}/summary/report.html",
        f"{MODELS}/verdict.json",


rule corrections:
    input:
        f"{RESULTS}/corrections/report.html",


use rule step as summary_training with:
    input:
        **SUMMARY_INPUTS,
    output:
        rows=f"{SUMMARY_WORK}/training.csv",
    log:
        f"{LOGS}/summary/training.log",
    params:
        function="studies.summary.measuring.summary_training",
        most=config["summary"]["training_ecgs"],


use rule step as summary_thresholds with:
    input:
        code=code("studies.summary.thresholds"),
        rows=f"{SUMMARY_WORK}/training.csv",
        databases=[f"{DATA}/rdb", f"{DATA}/cinc2017"],
    output:
        model=f"{MODELS}/verdict.json",
    log:
        f"{LOGS}/summary/thresholds.log",
    params:
        function="studies.summary.thresholds.summary_thresholds",
        kept=config["summary"]["kept"],
        synthetic=SYNTHETIC,


use rule step as summary_held_out with:
    input:
        **SUMMARY_INPUTS,
        model=f"{MODELS}/verdict.json",
    output:
        rows=f"{SUMMARY_WORK}/held_out.csv",
    log:
        f"{LOGS}/summary/held_out.log",
    params:
        function="studies.summary.measuring.summary_held_out",


use rule step as summary_results with:
    input:
        code=code("studies.summary.results"),
        rows=f"{SUMMARY_WORK}/held_out.csv",
        model=f"{MODELS}/verdict.json",
    output:
        tables=tables_of("summary", ["verdicts", "rhythms", "intervals", "thresholds"]),
        figures=figures_of("summary"),
    log:
        f"{LOGS}/summary/results.log",
    params:
        function="studies.summary.results.summary_results",
        synthetic=SYNTHETIC,


use rule step as summary_faults with:
    input:
        code=method_code("studies.summary.faults", "unet") + SUMMARY_MODELS,
        rdb=corpus("rdb"),
        model=f"{MODELS}/verdict.json",
    output:
        tables=tables_of("summary", ["faults"]),
    log:
        f"{LOGS}/summary/faults.log",
    params:
        **config["summary"]["faults"],
        function="studies.summary.faults.summary_faults",
        synthetic=SYNTHETIC,


use rule step as summary_leftovers with:
    input:
        code=method_code("studies.summary.leftovers", "unet") + SUMMARY_MODELS,
        rdb=corpus("rdb"),
    output:
        tables=tables_of("summary", ["leftovers"]),
    log:
        f"{LOGS}/summary/leftovers.log",
    params:
        function="studies.summary.leftovers.summary_leftovers",
        seed=config["summary"]["faults"]["seed"],
        synthetic=SYNTHETIC,


use rule step as summary_beats with:
    input:
        code=method_code("studies.summary.beats", "unet") + SUMMARY_MODELS,
        mitdb_folder=f"{DATA}/mitdb",
        rdb=corpus("rdb"),
        ludb_corpus=corpus("ludb"),
    output:
        tables=tables_of("summary", ["flags", "pacing", "rmssd"]),
    log:
        f"{LOGS}/summary/beats.log",
    params:
        function="studies.summary.beats.summary_beats",
        first_half=config["beats"]["first_half"],
        synthetic=SYNTHETIC,


use rule step as corrections_tuning with:
    input:
        code=method_code("studies.corrections.tuning", "unet")
        + code("delineators.wavelet.method")
        + shipped_models("beats", "unet", "confidence", "verdict"),
        corpus=corpus("rdb"),
        start=f"{SHIPPED}/wavelet-paper.json",
    output:
        scores=f"{RESULTS}/corrections/work/scores.csv",
    log:
        f"{LOGS}/corrections/tuning.log",
    resources:
        mem_mb=1500,
        runtime=30,
    params:
        **config["corrections"],
        function="studies.corrections.tuning.corrections_tuning",


use rule step as corrections_results with:
    input:
        code=code("studies.corrections.results"),
        scores=f"{RESULTS}/corrections/work/scores.csv",
    output:
        tables=tables_of("corrections"),
        figures=figures_of("corrections"),
    log:
        f"{LOGS}/corrections/results.log",
    params:
        function="studies.corrections.results.corrections_results",
        synthetic=SYNTHETIC,
