DETECTOR = config["detector"]
DETECTOR_WORK = f"{RESULTS}/detector/work"
BEAT_DATA = {f"{name}_folder": f"{DATA}/{name}" for name in ("mitdb", "nstdb")}
HERNANDO_SEARCH = f"{RESULTS}/detector/search.json"
DETECTOR_FOLDS = range(DETECTOR["training"]["folds"] + 1)
DETECTOR_RESULTS = {
    "search": HERNANDO_SEARCH,
    "records": f"{DETECTOR_WORK}/records.csv",
    "counts": expand(
        f"{DETECTOR_WORK}/counts/{{name}}.csv",
        name=[
            "adaptive",
            "pan_tompkins",
            "wavelet",
            "wavelet_tuned",
            *installed(DETECTOR["peers"]),
        ],
    ),
}


rule detector:
    input:
        f"{RESULTS}/detector/report.html",
        f"{MODELS}/detector.json",


use rule step as hernando_noisy_set with:
    input:
        **BEAT_DATA,
        code=code("studies.hernando.noisy_set"),
    output:
        noisy_set=f"{DETECTOR_WORK}/noisy_set.npz",
    log:
        f"{LOGS}/detector/noisy_set.log",
    params:
        snrs_db=DETECTOR["snrs_db"],


use rule step as hernando_search with:
    input:
        code=code("studies.hernando.search"),
        noisy_set=f"{DETECTOR_WORK}/noisy_set.npz",
    output:
        search=HERNANDO_SEARCH,
    log:
        f"{LOGS}/detector/search.log",
    resources:
        mem_mb=1000,
        runtime=20,
    params:
        seed=DETECTOR["seed"],
        evolution=DETECTOR["evolution"],


use rule step as hernando_evaluate with:
    input:
        **BEAT_DATA,
        code=code("studies.hernando.evaluation"),
        qtdb_folder=f"{DATA}/qtdb",
        search=HERNANDO_SEARCH,
    output:
        records=DETECTOR_RESULTS["records"],
        gains=f"{DETECTOR_WORK}/gains.csv",
    log:
        f"{LOGS}/detector/evaluate.log",


use rule step as detector_clips with:
    input:
        **BEAT_DATA,
        code=code("studies.hernando.clips"),
    output:
        clips=f"{DETECTOR_WORK}/clips.npz",
    log:
        f"{LOGS}/detector/clips.log",
    resources:
        mem_mb=2000,
        runtime=10,
    params:
        per_record=DETECTOR["clips_per_record"],
        seed=DETECTOR["seed"],
        left_out=DETECTOR["stressed"] + DETECTOR["left_out"],


use rule step as detector_training with:
    input:
        code=code("studies.hernando.training"),
        clips=f"{DETECTOR_WORK}/clips.npz",
    output:
        model=f"{DETECTOR_WORK}/models/{{fold}}.json",
    log:
        f"{LOGS}/detector/training/{{fold}}.log",
    resources:
        mem_mb=3000,
        runtime=20,
    params:
        settings=DETECTOR["training"] | {"seed": DETECTOR["seed"]},


use rule step as detector_model with:
    input:
        code=code("studies.shipping"),
        trained=f"{DETECTOR_WORK}/models/0.json",
        databases=list(BEAT_DATA.values()),
    output:
        model=f"{MODELS}/detector.json",
    log:
        f"{LOGS}/detector/model.log",
    params:
        function="stamp",
        synthetic=SYNTHETIC,


use rule step as detector_comparison with:
    input:
        **BEAT_DATA,
        code=code("studies.hernando.comparison"),
        models=expand(f"{DETECTOR_WORK}/models/{{fold}}.json", fold=DETECTOR_FOLDS),
        search=HERNANDO_SEARCH,
    output:
        counts=f"{DETECTOR_WORK}/counts/{{detector}}.csv",
    log:
        f"{LOGS}/detector/comparison/{{detector}}.log",
    resources:
        mem_mb=1500,
        runtime=30,
    params:
        snrs_db=DETECTOR["snrs_db"],
        stressed=DETECTOR["stressed"],


use rule step as hernando_tables with:
    input:
        **DETECTOR_RESULTS,
        code=code("studies.hernando.tables"),
        gains=f"{DETECTOR_WORK}/gains.csv",
    output:
        tables=tables_of("detector"),
    log:
        f"{LOGS}/detector/tables.log",
    params:
        folds=DETECTOR["training"]["folds"],
        seed=DETECTOR["seed"],
        left_out=DETECTOR["stressed"] + DETECTOR["left_out"],
        synthetic=SYNTHETIC,


use rule step as hernando_plots with:
    input:
        **BEAT_DATA,
        **DETECTOR_RESULTS,
        code=code("studies.hernando.plots"),
    output:
        figures=figures_of("detector"),
    log:
        f"{LOGS}/detector/plots.log",
    params:
        synthetic=SYNTHETIC,
