BENCHMARK = config["benchmark"]
BENCHMARK_WORK = f"{RESULTS}/benchmark/work"
OURS = BENCHMARK["methods"]
PEERS = [peer for peer in BENCHMARK["peers"] if peer_python(peer)]
UNET_START = "unet" in OURS and VARIANTS["unet"].get("start")
SCORED = [
    *((method, "folds") for method in [*OURS, *PEERS, "ecgpuwave", "second_cardiologist"]),
    *((variant, "folds") for variant in BENCHMARK["wavelet_variants"]),
    *((method, "cross") for method in OURS),
    *((method, "noise") for method in [*OURS, *PEERS]),
    *((method, "held_out") for method in [*OURS, *PEERS]),
    *((method, "sealed") for method in [*OURS, *PEERS] if BENCHMARK["sealed"]),
]
SCORES = {
    table: [f"{BENCHMARK_WORK}/{method}/{setting}/{table}.csv" for method, setting in SCORED]
    for table in ("summary", "marks", "intervals")
}
BENCHMARK_RESULTS = {
    "summaries": SCORES["summary"],
    "curves": f"{BENCHMARK_WORK}/confidence.csv",
    "speed": f"{BENCHMARK_WORK}/speed.csv",
}

SHAPES_CODE = [
    *method_code("studies.benchmark.shapes", "unet"),
    *shipped_models("beats", "confidence", "verdict"),
]


rule benchmark:
    input:
        f"{RESULTS}/benchmark/report.html",
        expand(f"{MODELS}/{{name}}.json", name=[*OURS, "beats", "confidence", "verdict"]),
        f"{RESULTS}/summary/report.html",
        f"{RESULTS}/corrections/report.html",
        f"{RESULTS}/measures/report.html",


use rule step as peer_marking with:
    input:
        code=code("studies.peers.delineators"),
        runner="workflow/scripts/peer.py",
        corpora=setting_corpora,
    output:
        predictions=predictions("{peer}", "{setting}"),
    log:
        f"{LOGS}/benchmark/peers/{{peer}}_{{setting}}.log",
    wildcard_constraints:
        peer="|".join(PEER_PACKAGES),
    resources:
        mem_mb=2000,
        runtime=60,
    params:
        function="studies.peers.delineators.peer_marking",
        python=python_of_peer,


use rule step as benchmark_scoring with:
    input:
        code=code("studies.benchmark.scoring"),
        corpora=setting_corpora,
        predictions=predictions("{method}", "{setting}"),
        second=predictions("second_cardiologist", "folds"),
    output:
        **{table: f"{BENCHMARK_WORK}/{{method}}/{{setting}}/{table}.csv" for table in SCORES},
    log:
        f"{LOGS}/benchmark/scoring/{{method}}_{{setting}}.log",
    params:
        function="studies.benchmark.scoring.benchmark_scoring",


use rule step as benchmark_rhythms with:
    input:
        code=code("studies.benchmark.rhythms"),
        corpora=[corpus(name) for name in SETTINGS["held_out"][1]],
        predictions=predictions("{method}", "held_out"),
    output:
        scores=f"{BENCHMARK_WORK}/{{method}}/rhythms.csv",
    log:
        f"{LOGS}/benchmark/rhythms/{{method}}.log",
    params:
        function="studies.benchmark.rhythms.benchmark_rhythms",


use rule step as benchmark_quality with:
    input:
        **{setting: predictions(OURS[0], setting) for setting in ("folds", "noise", "held_out")},
        code=code("studies.benchmark.quality"),
        ludb=corpus("ludb"),
        noisy=corpus("noisy"),
        rdb=corpus("rdb_test"),
        strips=corpus("cinc2017_test"),
    output:
        by_noise=f"{BENCHMARK_WORK}/quality_by_noise.csv",
        by_label=f"{BENCHMARK_WORK}/quality_by_label.csv",
    log:
        f"{LOGS}/benchmark/quality.log",
    params:
        function="studies.benchmark.quality.benchmark_quality",


use rule step as benchmark_blocks with:
    input:
        code=method_code("studies.benchmark.blocks", "unet") + shipped_models("beats", "confidence"),
        corpus=corpus("rdb_test"),
        model=trained("unet", "all"),
    output:
        scores=f"{BENCHMARK_WORK}/blocked_p_waves.csv",
    log:
        f"{LOGS}/benchmark/blocks.log",
    params:
        function="studies.benchmark.blocks.benchmark_blocks",


use rule step as benchmark_synthetic_shapes with:
    input:
        code=SHAPES_CODE,
        corpus=corpus("rdb_test"),
        model=trained("unet", "all"),
    output:
        scores=f"{BENCHMARK_WORK}/synthetic_shapes.csv",
    log:
        f"{LOGS}/benchmark/synthetic_shapes.log",
    params:
        function="studies.benchmark.shapes.benchmark_synthetic_shapes",
        seed=TRIALS["seed"],


use rule step as benchmark_real_shapes with:
    input:
        code=SHAPES_CODE,
        qtdb_corpus=corpus("qtdb"),
        ludb_corpus=corpus("ludb"),
        qtdb_folder=f"{DATA}/qtdb",
        mitdb_folder=f"{DATA}/mitdb",
        models=fold_models("unet"),
    output:
        scores=f"{BENCHMARK_WORK}/real_shapes.csv",
    log:
        f"{LOGS}/benchmark/real_shapes.log",
    params:
        function="studies.benchmark.shapes.benchmark_real_shapes",


use rule step as benchmark_confidence with:
    input:
        code=code("studies.benchmark.confidence"),
        corpora=[corpus("qtdb"), corpus("ludb")],
        predictions=[predictions(method, "folds") for method in OURS],
        test_corpus=corpus("rdb_test"),
        test_predictions=[predictions(method, "held_out") for method in OURS],
        databases=[f"{DATA}/qtdb", f"{DATA}/ludb"],
    output:
        model=f"{MODELS}/confidence.json",
        curves=BENCHMARK_RESULTS["curves"],
        calibration=f"{BENCHMARK_WORK}/calibration.csv",
    log:
        f"{LOGS}/benchmark/confidence.log",
    params:
        **FOLDING,
        function="studies.benchmark.confidence.benchmark_confidence",
        synthetic=SYNTHETIC,


use rule step as benchmark_tuning with:
    input:
        code=method_code("studies.benchmark.tuning", "unet")
        + method_code("training.wavelet", "wavelet")
        + shipped_models("beats", "unet"),
        corpus=corpus("ludb"),
        start=f"{MODELS}/wavelet-paper.json",
    output:
        comparison=f"{BENCHMARK_WORK}/tuning.csv",
    log:
        f"{LOGS}/benchmark/tuning.log",
    params:
        function="studies.benchmark.tuning.benchmark_tuning",


use rule step as benchmark_readers with:
    input:
        code=method_code("studies.benchmark.tuning", "unet") + shipped_models("beats", "unet"),
        corpora=[corpus(name) for name in FOLDED],
        networks=[trained(UNET_START, "all")] if UNET_START else [],
        qtdb_folder=f"{DATA}/qtdb",
    output:
        readers=f"{BENCHMARK_WORK}/readers.csv",
    log:
        f"{LOGS}/benchmark/readers.log",
    params:
        function="studies.benchmark.tuning.benchmark_readers",


# It takes every core so that nothing runs beside it.
rule benchmark_speed:
    input:
        script="performance/delineators.py",
        code=sorted(
            {file for method in OURS for file in method_code("analysis.delineation", method)}
        ),
        shipped=shipped_models("beats", "confidence"),
        database=f"{DATA}/qtdb",
        models=[trained(method, "all") for method in OURS],
    output:
        BENCHMARK_RESULTS["speed"],
    log:
        f"{LOGS}/benchmark/speed.log",
    conda:
        "../../envs/environment.yaml"
    threads: 2
    resources:
        mem_mb=2000,
        runtime=20,
    params:
        peers=[f"{peer}={peer_python(peer)}" for peer in PEERS],
    shell:
        "python {input.script} {input.database:q} --models {input.models:q}"
        " --peers {params.peers:q} > {output:q} 2> {log:q}"


use rule step as benchmark_tables with:
    input:
        **BENCHMARK_RESULTS,
        code=code("studies.benchmark.tables"),
        ready=[
            rules.benchmark_tuning.output.comparison,
            rules.benchmark_readers.output.readers,
            *rules.benchmark_quality.output,
            *rules.benchmark_blocks.output,
            *rules.benchmark_synthetic_shapes.output,
            *rules.benchmark_real_shapes.output,
        ],
        rhythms=expand(rules.benchmark_rhythms.output.scores, method=[*OURS, *PEERS]),
        beats=BEAT_COUNTS,
        marks=SCORES["marks"],
        intervals=SCORES["intervals"],
    output:
        tables=tables_of("benchmark"),
    log:
        f"{LOGS}/benchmark/tables.log",
    params:
        function="studies.benchmark.tables.benchmark_tables",
        synthetic=SYNTHETIC,


use rule step as benchmark_plots with:
    input:
        **BENCHMARK_RESULTS,
        code=code("studies.benchmark.plots"),
        calibration=rules.benchmark_confidence.output.calibration,
        corpora=[corpus("qtdb"), corpus("ludb")],
        predictions=predictions(OURS[0], "folds"),
    output:
        figures=figures_of("benchmark"),
    log:
        f"{LOGS}/benchmark/plots.log",
    params:
        function="studies.benchmark.plots.benchmark_plots",
        synthetic=SYNTHETIC,
