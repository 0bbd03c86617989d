"""Run a rule's function in its conda environment. `ecgtune.studies.steps` says how it is called."""

import sys

sys.path.insert(0, "src")
from ecgtune.studies.steps import Job, run_step

job = snakemake  # noqa: F821
run_step(Job.of(job.rule, job.log, job.wildcards, job.params, job.input, job.output))
