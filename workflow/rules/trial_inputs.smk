# What the rules in beats.smk, trials.smk and benchmark.smk read, for each variant and setting.

TRIALS = config["trials"]
VARIANTS = TRIALS["variants"]
FOLDING = {"folds": TRIALS["folds"], "seed": TRIALS["seed"]}
FOLDS = [str(fold) for fold in range(1, TRIALS["folds"] + 1)]
# The other databases are split once, by their records' numbers.
FOLDED = ["qtdb", "ludb"]
# For each setting: what the models train on (a fold left out, a database or all), and the test data.
SETTINGS = {
    "folds": (FOLDS, ["qtdb", "ludb"]),
    "cross": (["qtdb", "ludb"], ["qtdb", "ludb"]),
    "noise": (FOLDS, ["noisy"]),
    "held_out": (["all"], ["rdb_test", "cinc2017_test", "built"]),
    "sealed": (["all"], ["sealed"]),
    "ludb_folds": (FOLDS, ["ludb"]),
}
BEATS_WORK = f"{RESULTS}/beats/network"
HALVES = ["first", "second"]
PEER_PACKAGES = {
    "neurokit2": "neurokit2",
    "prominence": "prominence_delineator",
    "wavedet": "wavedet",
    "openecg": "openecg",
    "ecgdeli": "ecgdeli",
}


wildcard_constraints:
    variant="|".join(VARIANTS),
    setting="|".join(SETTINGS),
    training=r"\w+",


def corpus(name):
    return f"{RESULTS}/trials/corpora/{name}.npz"


def trained(variant, training):
    return f"{RESULTS}/trials/models/{variant}/{training}.json"


def fold_models(variant):
    return [trained(variant, fold) for fold in FOLDS]


def predictions(variant, setting):
    return f"{RESULTS}/trials/predictions/{variant}/{setting}.parquet"


def corpus_source(wildcards):
    return f"{DATA}/{'ludb' if wildcards.database == 'sealed' else wildcards.database}"


def variant_databases(wildcards):
    return [f"{DATA}/{name}" for name in VARIANTS[wildcards.variant]["databases"]]


def setting_corpora(wildcards):
    return [corpus(name) for name in SETTINGS[wildcards.setting][1]]


def training_inputs(wildcards):
    variant = VARIANTS[wildcards.variant]
    databases = variant["databases"]
    if wildcards.training in FOLDED:
        databases = [wildcards.training, *(name for name in databases if name not in FOLDED)]
    inputs = {
        "code": code("studies.cross_validation.training", f"training.{variant['method']}")
        + detector_files(detector_of(wildcards.variant)),
        "corpora": [corpus(name) for name in databases],
    }
    if variant["method"] == "unet":
        inputs["nstdb_folder"] = f"{DATA}/nstdb"
    if "start" in variant:
        inputs["start"] = trained(variant["start"], "all")
    return inputs


def detector_of(variant):
    return VARIANTS[variant].get("detector", TRIALS["detector"])


def variant_detector(wildcards):
    return detector_of(wildcards.variant)


def training_settings(wildcards):
    variant = VARIANTS[wildcards.variant]
    final = variant.get("final_options", {}) if wildcards.training == "all" else {}
    return FOLDING | {"method": variant["method"], "options": variant.get("options", {}) | final}


def marking_inputs(wildcards):
    trainings = SETTINGS[wildcards.setting][0]
    inputs = {
        "code": method_code(
            "studies.cross_validation.marking", VARIANTS[wildcards.variant]["method"]
        )
        + detector_files(detector_of(wildcards.variant)),
        "corpora": setting_corpora(wildcards),
        "models": [trained(wildcards.variant, training) for training in trainings],
    }
    # A variant's start has seen neither folded database, which spares two trainings.
    if wildcards.setting == "cross" and (start := VARIANTS[wildcards.variant].get("start")):
        inputs["models"] = [trained(start, "all")]
    return inputs


def peer_python(peer):
    """Return a Python that has the peer: this one, or that of `make peers`; else None."""
    if installed([PEER_PACKAGES[peer]]):
        return "python"
    if any(Path(".venv-peers").glob(f"lib/*/site-packages/{PEER_PACKAGES[peer]}")):
        return ".venv-peers/bin/python"


def python_of_peer(wildcards):
    return peer_python(wildcards.peer)


def other_network(wildcards):
    return f"{BEATS_WORK}/networks/{HALVES[1-HALVES.index(wildcards.half)]}.json"


def detector_models(wildcards):
    halves = HALVES if wildcards.detector == "network" else []
    return expand(f"{BEATS_WORK}/models/{{half}}.json", half=halves)


def detector_scoring_code(wildcards):
    """The network is scored as it was just trained, and `adaptive` as it ships."""
    shipped = [] if wildcards.detector == "network" else detector_files(wildcards.detector)
    return code("studies.beats.scoring") + shipped
