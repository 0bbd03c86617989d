# Any variant of any method, trained and run by folds of patients. The studies after this share these.


use rule step as trial_corpus with:
    input:
        code=code("studies.cross_validation.corpus"),
        source=corpus_source,
    output:
        corpus=corpus("{database}"),
    log:
        f"{LOGS}/trials/corpus/{{database}}.log",
    wildcard_constraints:
        database="qtdb|ludb|sealed|rdb|cinc2017",
    params:
        function="studies.cross_validation.corpus.trial_corpus",


use rule step as trial_test_corpus with:
    input:
        code=code("studies.cross_validation.corpus"),
        whole=corpus("{database}"),
    output:
        corpus=corpus("{database}_test"),
    log:
        f"{LOGS}/trials/corpus/{{database}}_test.log",
    params:
        function="studies.cross_validation.corpus.trial_test_corpus",


use rule step as trial_built_corpus with:
    input:
        code=code("studies.cross_validation.synthetic"),
        held_out=corpus("rdb_test"),
    output:
        corpus=corpus("built"),
    log:
        f"{LOGS}/trials/corpus/built.log",
    params:
        function="studies.cross_validation.synthetic.trial_built_corpus",
        seed=TRIALS["seed"],


use rule step as trial_noisy_corpus with:
    input:
        code=code("studies.cross_validation.corpus"),
        clean=corpus("ludb"),
        nstdb_folder=f"{DATA}/nstdb",
    output:
        corpus=corpus("noisy"),
    log:
        f"{LOGS}/trials/noisy_corpus.log",
    params:
        function="studies.cross_validation.corpus.trial_noisy_corpus",
        snrs_db=config["benchmark"]["snrs_db"],


use rule step as trial_training with:
    input:
        unpack(training_inputs),
    output:
        model=trained("{variant}", "{training}"),
    log:
        f"{LOGS}/trials/training/{{variant}}_{{training}}.log",
    resources:
        mem_mb=2500,
        runtime=40,
    params:
        function="studies.cross_validation.training.trial_training",
        settings=training_settings,
        detector=variant_detector,


use rule step as trial_marking with:
    input:
        unpack(marking_inputs),
    output:
        predictions=predictions("{variant}", "{setting}"),
    log:
        f"{LOGS}/trials/marking/{{variant}}_{{setting}}.log",
    params:
        **FOLDING,
        function="studies.cross_validation.marking.trial_marking",
        detector=variant_detector,


use rule step as trial_stored with:
    input:
        code=code("studies.cross_validation.stored"),
        database=f"{DATA}/qtdb",
        corpus=corpus("qtdb"),
    output:
        predictions=predictions("{stored}", "folds"),
    log:
        f"{LOGS}/trials/stored/{{stored}}.log",
    wildcard_constraints:
        stored="ecgpuwave|second_cardiologist",
    params:
        function="studies.cross_validation.stored.trial_stored",


use rule step as shipped_model with:
    input:
        code=code("studies.shipping"),
        trained=trained("{variant}", "all"),
        databases=variant_databases,
    output:
        model=f"{MODELS}/{{variant}}.json",
    log:
        f"{LOGS}/trials/shipping/{{variant}}.log",
    params:
        function="studies.shipping.stamp",
        synthetic=SYNTHETIC,
