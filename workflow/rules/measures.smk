# The package runs as it ships, so a new model reaches this study after `make ship`.
MEASURES_WORK = f"{RESULTS}/measures/work"


rule measures:
    input:
        f"{RESULTS}/measures/report.html",
