# The default beat detector. Each half of MIT-BIH trains a network that is scored on the other half.
# The first half's ships.

BEATS = config["beats"]
RESTING = [corpus("ludb"), corpus("rdb")]
DETECTORS = [
    "network",
    "adaptive",
    "pan_tompkins",
    *installed(config["benchmark"]["peer_detectors"]),
]
BEAT_COUNTS = expand(f"{RESULTS}/beats/counts/{{detector}}.csv", detector=DETECTORS)


wildcard_constraints:
    half="|".join(HALVES),


use rule step as beats_network with:
    input:
        **BEAT_DATA,
        code=code("studies.beats.network_training", "training.beats.network"),
        corpora=RESTING,
    output:
        network=f"{BEATS_WORK}/networks/{{half}}.json",
    log:
        f"{LOGS}/beats/network/{{half}}.log",
    resources:
        mem_mb=2000,
        runtime=40,
    params:
        function="studies.beats.network_training.train_network",
        first_half=BEATS["first_half"],
        left_out=config["hernando"]["stressed"],
        steps=BEATS["steps"],
        seed=BEATS["seed"],


use rule step as beats_detector with:
    input:
        **BEAT_DATA,
        code=code("studies.beats.network_training"),
        corpora=RESTING,
        network=f"{BEATS_WORK}/networks/{{half}}.json",
        other_network=other_network,
    output:
        model=f"{BEATS_WORK}/models/{{half}}.json",
    log:
        f"{LOGS}/beats/detector/{{half}}.log",
    resources:
        mem_mb=2000,
    params:
        function="studies.beats.network_training.train_detector",
        clips=BEATS["clips"],
        evolution=BEATS["evolution"],


use rule step as beats_model with:
    input:
        code=code("studies.shipping"),
        trained=f"{BEATS_WORK}/models/first.json",
        databases=[f"{DATA}/{name}" for name in ("mitdb", "nstdb", "ludb", "rdb")],
    output:
        model=f"{MODELS}/beats.json",
    log:
        f"{LOGS}/beats/model.log",
    params:
        function="studies.shipping.stamp",
        synthetic=SYNTHETIC,


use rule step as beats_scoring with:
    input:
        **BEAT_DATA,
        code=detector_scoring_code,
        corpora=RESTING,
        models=detector_models,
    output:
        counts=f"{RESULTS}/beats/counts/{{detector}}.csv",
    log:
        f"{LOGS}/beats/scoring/{{detector}}.log",
    resources:
        mem_mb=2000,
        runtime=20,
    params:
        function="studies.beats.scoring.score_detector",
        first_half=BEATS["first_half"],
        seed=BEATS["seed"],
