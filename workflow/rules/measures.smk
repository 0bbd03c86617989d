# The package runs as it ships, so a new model reaches this study after `make ship`.
MEASURES_WORK = f"{RESULTS}/measures/work"
# GE's figures for RDB's records come from no download; docs/measures.md describes the file.
MACHINE_FIGURES = [f"{source}/rdb-machine-figures.csv" for source in config["sources"]]


rule measures:
    input:
        f"{RESULTS}/measures/report.html",


use rule step as resting_values with:
    input:
        code=method_code("studies.measures.resting", "unet")
        + shipped_models("beats", "unet", "confidence", "verdict"),
        rdb=corpus("rdb"),
    output:
        rows=f"{MEASURES_WORK}/resting.csv",
    log:
        f"{LOGS}/measures/resting_values.log",
    params:
        function="studies.measures.resting.resting_values",


use rule step as ludb_axes with:
    input:
        code=code("studies.measures.resting"),
        corpus=corpus("ludb"),
    output:
        axes=f"{MEASURES_WORK}/ludb_axes.csv",
    log:
        f"{LOGS}/measures/ludb_axes.log",
    params:
        function="studies.measures.resting.ludb_axes",


use rule step as resting_tables with:
    input:
        code=code("studies.measures.resting_tables"),
        rows=f"{MEASURES_WORK}/resting.csv",
        axes=f"{MEASURES_WORK}/ludb_axes.csv",
        machine=[file for file in MACHINE_FIGURES if Path(file).is_file() and not SYNTHETIC],
    output:
        tables=tables_of("measures", ["resting", "machine", "axis_classes"]),
    log:
        f"{LOGS}/measures/resting_tables.log",
    params:
        function="studies.measures.resting_tables.resting_tables",
        synthetic=SYNTHETIC,
