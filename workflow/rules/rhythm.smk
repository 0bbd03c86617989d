# The part of the study `measures` that is about events and variability.
RHYTHM_CODE = [
    *method_code("studies.measures.rhythm", "unet"),
    *shipped_models("beats", "unet", "confidence"),
]
RHYTHM_TABLES = [
    "fibrillation_strips",
    "fibrillation_share",
    "variability",
    "events",
    "holter_records",
]


use rule step as rhythm_of_strips with:
    input:
        code=RHYTHM_CODE,
        rdb=corpus("rdb"),
        cinc=corpus("cinc2017"),
    output:
        rows=f"{MEASURES_WORK}/strips.csv",
    log:
        f"{LOGS}/measures/strips.log",
    params:
        function="studies.measures.rhythm.rhythm_of_strips",


use rule step as rhythm_of_holters with:
    input:
        code=RHYTHM_CODE,
        mitdb=f"{DATA}/mitdb",
    output:
        rows=f"{MEASURES_WORK}/holters.csv",
    log:
        f"{LOGS}/measures/holters.log",
    params:
        function="studies.measures.rhythm.rhythm_of_holters",
        first_half=config["beats"]["first_half"],


use rule step as rhythm_tables with:
    input:
        code=code("studies.measures.rhythm_tables"),
        strips=f"{MEASURES_WORK}/strips.csv",
        holters=f"{MEASURES_WORK}/holters.csv",
    output:
        tables=tables_of("measures", RHYTHM_TABLES),
    log:
        f"{LOGS}/measures/rhythm_tables.log",
    params:
        function="studies.measures.rhythm_tables.rhythm_tables",
        synthetic=SYNTHETIC,
