from snakemake.utils import min_version, validate

min_version("9.0")


configfile: "config/config.yaml"


validate(config, "workflow/schemas/config.yaml")


include: "workflow/rules/code.smk"
include: "workflow/rules/common.smk"
include: "workflow/rules/trial_inputs.smk"
include: "workflow/rules/step.smk"
include: "workflow/rules/data.smk"
include: "workflow/rules/delineator.smk"
include: "workflow/rules/detector.smk"
include: "workflow/rules/trials.smk"
include: "workflow/rules/hmm.smk"
include: "workflow/rules/dtw.smk"
include: "workflow/rules/benchmark.smk"
include: "workflow/rules/report.smk"


rule all:
    default_target: True
    input:
        f"{RESULTS}/report.html",
        [getattr(rules, paper).input for paper in PAPERS],
