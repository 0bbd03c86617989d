from snakemake.utils import min_version, update_config, validate

min_version("9.11.9")


configfile: "config/config.yaml"


include: "workflow/rules/code.smk"


from ecgtune.studies.old_names import OLD_NAMES, take_old_keys

update_config(config, take_old_keys(config))
validate(config, "workflow/schemas/config.yaml")


include: "workflow/rules/common.smk"
include: "workflow/rules/trial_inputs.smk"
include: "workflow/rules/step.smk"
include: "workflow/rules/data.smk"
include: "workflow/rules/dumont.smk"
include: "workflow/rules/adaptive.smk"
include: "workflow/rules/beats.smk"
include: "workflow/rules/hernando.smk"
include: "workflow/rules/trials.smk"
include: "workflow/rules/thomas.smk"
include: "workflow/rules/zifan.smk"
include: "workflow/rules/benchmark.smk"
include: "workflow/rules/summary.smk"
include: "workflow/rules/measures.smk"
include: "workflow/rules/rhythm.smk"
include: "workflow/rules/report.smk"
include: "workflow/rules/old_names.smk"


rule all:
    default_target: True
    input:
        f"{RESULTS}/report.html",
        [getattr(rules, paper).input for paper in PAPERS],
