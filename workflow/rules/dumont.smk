DUMONT = config["dumont"]
DUMONT_WORK = f"{RESULTS}/dumont/work"
COHORT = f"{DUMONT_WORK}/cohort.npz"
# The paper splits by subrecord. The files of our splits by patient have a suffix.
SPLITS_OF = f"{RESULTS}/dumont/splits{{by}}.csv"
SPLITS_FILE = SPLITS_OF.format(by="")
SEARCH = f"{RESULTS}/dumont/searches{{by}}/{{experiment}}/{{split}}"
SPLITS = range(1, DUMONT["splits"] + 1)
FEATURED = DUMONT["featured"]
ILLUSTRATIONS = ["figure2", "figure4"]

for name in (FEATURED, DUMONT["profiled"], *DUMONT["by_patient"]):
    if name not in DUMONT["experiments"]:
        raise WorkflowError(f"dumont.experiments has no {name}, which another key names")

DUMONT_RESULTS = {
    "costs": f"{DUMONT_WORK}/costs.csv",
    "scores": f"{DUMONT_WORK}/scores.csv",
    "roc": f"{DUMONT_WORK}/roc.csv",
    "searches": dumont_searches(DUMONT["experiments"]),
    "convergence": expand(
        f"{RESULTS}/dumont/convergence/{{n}}.json", n=DUMONT["convergence"]["individuals"]
    ),
    "patient_costs": f"{DUMONT_WORK}/costs_by_patient.csv",
    "profiles": f"{DUMONT_WORK}/profiles.csv",
}


wildcard_constraints:
    by="(_by_patient)?",


rule dumont:
    input:
        f"{RESULTS}/dumont/report.html",
        old_folder_of("dumont"),
        f"{MODELS}/wavelet-paper.json",


use rule step as dumont_cohort with:
    input:
        code=code("studies.papers.dumont.cohort"),
        database=f"{DATA}/qtdb",
    output:
        cohort=COHORT,
    log:
        f"{LOGS}/dumont/cohort.log",
    params:
        function="studies.papers.dumont.cohort.dumont_cohort",


use rule step as dumont_splits with:
    input:
        code=code("studies.papers.dumont.splits"),
        cohort=COHORT,
    output:
        splits=SPLITS_FILE,
    log:
        f"{LOGS}/dumont/splits.log",
    params:
        function="studies.papers.dumont.splits.dumont_splits",
        number=DUMONT["splits"],
        seed=DUMONT["seed"],


use rule dumont_splits as dumont_splits_by_patient with:
    output:
        splits=SPLITS_OF.format(by="_by_patient"),
    log:
        f"{LOGS}/dumont/splits_by_patient.log",
    params:
        function="studies.papers.dumont.splits.dumont_splits",
        number=DUMONT["splits"],
        seed=DUMONT["seed"],
        split_by="patient",


use rule step as dumont_ea1 with:
    input:
        code=code("studies.papers.dumont.ea1"),
        cohort=COHORT,
        splits=SPLITS_OF,
    output:
        search=f"{SEARCH}/ea1.json",
    log:
        f"{LOGS}/dumont/ea1{{by}}/{{experiment}}_{{split}}.log",
    params:
        function="studies.papers.dumont.ea1.dumont_ea1",
        settings=ea1_settings,


use rule step as dumont_ea2 with:
    input:
        code=code("studies.papers.dumont.ea2"),
        cohort=COHORT,
        splits=SPLITS_OF,
        ea1=f"{SEARCH}/ea1.json",
    output:
        search=f"{SEARCH}/ea2.json",
    log:
        f"{LOGS}/dumont/ea2{{by}}/{{experiment}}_{{split}}.log",
    params:
        function="studies.papers.dumont.ea2.dumont_ea2",
        settings=ea2_settings,


use rule step as dumont_convergence with:
    input:
        code=code("studies.papers.dumont.ea1"),
        cohort=COHORT,
        splits=SPLITS_FILE,
    output:
        searches=f"{RESULTS}/dumont/convergence/{{individuals}}.json",
    log:
        f"{LOGS}/dumont/convergence/{{individuals}}.log",
    params:
        function="studies.papers.dumont.ea1.dumont_convergence",
        settings=dumont_stage("ea1", FEATURED),
        runs=DUMONT["convergence"]["runs"],


use rule step as dumont_evaluate with:
    input:
        code=code("studies.papers.dumont.evaluation"),
        database=f"{DATA}/qtdb",
        cohort=COHORT,
        splits=SPLITS_FILE,
        searches=DUMONT_RESULTS["searches"],
    output:
        costs=DUMONT_RESULTS["costs"],
        scores=DUMONT_RESULTS["scores"],
    log:
        f"{LOGS}/dumont/evaluate.log",
    resources:
        mem_mb=2000,
        runtime=10,
    params:
        function="studies.papers.dumont.evaluation.dumont_evaluate",


use rule dumont_evaluate as dumont_evaluate_by_patient with:
    input:
        code=code("studies.papers.dumont.evaluation"),
        cohort=COHORT,
        splits=rules.dumont_splits_by_patient.output.splits,
        searches=dumont_searches(DUMONT["by_patient"], "_by_patient"),
    output:
        costs=DUMONT_RESULTS["patient_costs"],
        scores=f"{DUMONT_WORK}/scores_by_patient.csv",
    log:
        f"{LOGS}/dumont/evaluate_by_patient.log",


use rule step as dumont_profiles with:
    input:
        code=code("studies.papers.dumont.sweeps"),
        cohort=COHORT,
        splits=SPLITS_FILE,
        searches=dumont_searches([DUMONT["profiled"]]),
    output:
        profiles=DUMONT_RESULTS["profiles"],
    log:
        f"{LOGS}/dumont/profiles.log",
    params:
        function="studies.papers.dumont.sweeps.dumont_profiles",
        settings=dumont_stage("ea2", DUMONT["profiled"]),


use rule step as dumont_sweeps with:
    input:
        code=code("studies.papers.dumont.sweeps"),
        cohort=COHORT,
        splits=SPLITS_FILE,
        searches=dumont_searches([FEATURED]),
    output:
        roc=DUMONT_RESULTS["roc"],
        sensitivity=f"{DUMONT_WORK}/sensitivity.csv",
    log:
        f"{LOGS}/dumont/sweeps.log",
    params:
        function="studies.papers.dumont.sweeps.dumont_sweeps",
        settings=dumont_stage("ea2", FEATURED),


use rule step as dumont_presets with:
    input:
        code=code("studies.papers.dumont.presets"),
        database=f"{DATA}/qtdb",
        searches=dumont_searches([FEATURED]),
    output:
        paper=f"{MODELS}/wavelet-paper.json",
        table2=f"{MODELS}/wavelet-table2.json",
    log:
        f"{LOGS}/dumont/presets.log",
    params:
        function="studies.papers.dumont.presets.dumont_presets",
        synthetic=SYNTHETIC,


use rule step as dumont_tables with:
    input:
        **DUMONT_RESULTS,
        code=code("studies.papers.dumont.tables"),
    output:
        tables=tables_of("dumont"),
    log:
        f"{LOGS}/dumont/tables.log",
    params:
        function="studies.papers.dumont.tables.dumont_tables",
        synthetic=SYNTHETIC,


use rule step as dumont_plots with:
    input:
        **DUMONT_RESULTS,
        code=code("studies.papers.dumont.plots"),
        sensitivity=f"{DUMONT_WORK}/sensitivity.csv",
        populations=dumont_searches([FEATURED], stages=["ea1", "ea2"]),
    output:
        figures=figures_of("dumont", without=ILLUSTRATIONS),
    log:
        f"{LOGS}/dumont/plots.log",
    params:
        function="studies.papers.dumont.plots.dumont_plots",
        featured=FEATURED,
        synthetic=SYNTHETIC,


use rule step as dumont_illustrations with:
    input:
        code=code("studies.papers.dumont.illustrations"),
        database=f"{DATA}/qtdb",
        cohort=COHORT,
    output:
        figures=figures_of("dumont", only=ILLUSTRATIONS),
    log:
        f"{LOGS}/dumont/illustrations.log",
    params:
        function="studies.papers.dumont.illustrations.dumont_illustrations",
        synthetic=SYNTHETIC,
