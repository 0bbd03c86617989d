if SYNTHETIC:

    use rule step as synthesize_database with:
        input:
            code=code("datasets.substitutes"),
        output:
            folder=directory(f"{DATA}/{{database}}"),
        log:
            f"{LOGS}/synthesize/{{database}}.log",
        params:
            function="datasets.substitutes.synthesize_database",

else:

    # A cluster's compute nodes may not reach the internet.
    localrules:
        fetch,

    # Each job opens several connections, and PhysioNet blocks a client that opens many.
    workflow.register_resource("downloads", 1)

    # The checksums fix what a database holds, so a change in this code must not rerun everything.
    use rule step as fetch with:
        input:
            code=ancient(code("datasets.fetch")),
        output:
            folder=directory(f"{DATA}/{{database}}"),
        log:
            f"{LOGS}/fetch/{{database}}.log",
        resources:
            mem_mb=500,
            runtime=120,
            downloads=1,
        params:
            function="datasets.fetch.fetch",
            sources=config["sources"],
