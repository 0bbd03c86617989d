HERNANDO = config["hernando"]
HERNANDO_WORK = f"{RESULTS}/hernando/work"
HERNANDO_SEARCH = f"{RESULTS}/hernando/search.json"
HERNANDO_RESULTS = {
    "search": HERNANDO_SEARCH,
    "records": f"{HERNANDO_WORK}/records.csv",
    "counts": expand(
        f"{HERNANDO_WORK}/counts/{{name}}.csv",
        name=[
            "adaptive",
            "pan_tompkins",
            "wavelet",
            "wavelet_tuned",
            *installed(HERNANDO["peers"]),
        ],
    ),
}


rule hernando:
    input:
        f"{RESULTS}/hernando/report.html",
        old_folder_of("hernando"),
        f"{MODELS}/detector.json",


use rule step as hernando_noisy_set with:
    input:
        **BEAT_DATA,
        code=code("studies.papers.hernando.noisy_set"),
    output:
        noisy_set=f"{HERNANDO_WORK}/noisy_set.npz",
    log:
        f"{LOGS}/hernando/noisy_set.log",
    params:
        function="studies.papers.hernando.noisy_set.hernando_noisy_set",
        snrs_db=HERNANDO["snrs_db"],


use rule step as hernando_search with:
    input:
        code=code("studies.papers.hernando.search"),
        noisy_set=f"{HERNANDO_WORK}/noisy_set.npz",
    output:
        search=HERNANDO_SEARCH,
    log:
        f"{LOGS}/hernando/search.log",
    resources:
        mem_mb=1000,
        runtime=20,
    params:
        function="studies.papers.hernando.search.hernando_search",
        seed=HERNANDO["seed"],
        evolution=HERNANDO["evolution"],


use rule step as hernando_evaluate with:
    input:
        **BEAT_DATA,
        code=code("studies.papers.hernando.evaluation"),
        qtdb_folder=f"{DATA}/qtdb",
        search=HERNANDO_SEARCH,
    output:
        records=HERNANDO_RESULTS["records"],
        added_noise=f"{HERNANDO_WORK}/added_noise.csv",
        gains=f"{HERNANDO_WORK}/gains.csv",
    log:
        f"{LOGS}/hernando/evaluate.log",
    params:
        function="studies.papers.hernando.evaluation.hernando_evaluate",
        snrs_db=HERNANDO["snrs_db"],


use rule step as hernando_comparison with:
    input:
        **BEAT_DATA,
        code=code("studies.papers.hernando.comparison"),
        models=ADAPTIVE_MODELS,
        search=HERNANDO_SEARCH,
    output:
        counts=f"{HERNANDO_WORK}/counts/{{detector}}.csv",
    log:
        f"{LOGS}/hernando/comparison/{{detector}}.log",
    resources:
        mem_mb=1500,
        runtime=30,
    params:
        function="studies.papers.hernando.comparison.hernando_comparison",
        snrs_db=HERNANDO["snrs_db"],
        stressed=HERNANDO["stressed"],


use rule step as hernando_tables with:
    input:
        **HERNANDO_RESULTS,
        code=code("studies.papers.hernando.tables"),
        added_noise=f"{HERNANDO_WORK}/added_noise.csv",
        gains=f"{HERNANDO_WORK}/gains.csv",
    output:
        tables=tables_of("hernando"),
    log:
        f"{LOGS}/hernando/tables.log",
    params:
        function="studies.papers.hernando.tables.hernando_tables",
        folds=ADAPTIVE["training"]["folds"],
        seed=ADAPTIVE["seed"],
        left_out=ADAPTIVE_LEFT_OUT,
        synthetic=SYNTHETIC,


use rule step as hernando_plots with:
    input:
        **BEAT_DATA,
        **HERNANDO_RESULTS,
        code=code("studies.papers.hernando.plots"),
    output:
        figures=figures_of("hernando"),
    log:
        f"{LOGS}/hernando/plots.log",
    params:
        function="studies.papers.hernando.plots.hernando_plots",
        synthetic=SYNTHETIC,
