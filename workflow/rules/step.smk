# Every other rule inherits from `step`; src/ecgtune/studies/steps.py says how its `function` is called.

from snakemake.settings.types import DeploymentMethod

from ecgtune.studies.steps import Job, fork_step

if DeploymentMethod.CONDA in workflow.deployment_settings.deployment_method:

    rule step:
        log:
            f"{LOGS}/step.log",
        conda:
            "../../envs/environment.yaml"
        threads: 1
        resources:
            mem_mb=1000,
            runtime=10,
        script:
            "../scripts/step.py"

else:

    rule step:
        log:
            f"{LOGS}/step.log",
        threads: 1
        resources:
            mem_mb=1000,
            runtime=10,
        run:
            fork_step(Job.of(rule, log, wildcards, params, input, output))
