import sys
from pathlib import Path

import yaml

sys.path.insert(0, str(Path(workflow.basedir) / "src"))
from ecgtune.studies.dependencies import source_files

RESULTS = config["results"]
DATA = f"{RESULTS}/data"
LOGS = f"{RESULTS}/logs"
SYNTHETIC = config["synthetic"]
# Each paper's target, and the databases that it reads.
PAPERS = {
    "delineator": ["qtdb"],
}


wildcard_constraints:
    database=r"[a-z]+",
    experiment=r"\w+",
    split=r"\d+",
    study=r"[a-z]+",


def code(module):
    """List a module of the package and all that it imports, so that editing them reruns a rule."""
    return [str(file) for file in source_files(f"ecgtune.{module}", Path("src"))]


def outline_file(study):
    return f"workflow/report/{study}.yaml"


def outline(study):
    return yaml.safe_load(Path(outline_file(study)).read_text(encoding="utf-8"))


def tables_of(study):
    names = ["claims", *outline(study)["tables"]]
    return expand(f"{RESULTS}/{study}/{{name}}.{{kind}}", name=names, kind=["csv", "md"])


def figures_of(study, only=None, without=()):
    names = [name for name in only or outline(study)["figures"] if name not in without]
    return expand(f"{RESULTS}/{study}/{{name}}.{{kind}}", name=names, kind=["png", "pdf"])


def report_inputs(studies):
    databases = sorted({database for study in studies for database in PAPERS[study]})
    return {
        "code": code("studies.report"),
        "template": "workflow/report/report.html.jinja",
        "outlines": [outline_file(study) for study in studies],
        "contents": [file for study in studies for file in tables_of(study) + figures_of(study)],
        "databases": [f"{DATA}/{database}" for database in databases],
    }


def study_report_inputs(wildcards):
    return report_inputs([wildcards.study])


def dumont_stage(name, experiment):
    """Return one search's settings: the study's, overridden by the experiment's."""
    study = config["delineator"]
    variant = study["experiments"][experiment]
    return {
        "seed": study["seed"],
        "bias_floor_ms": variant["bias_floor_ms"],
        "verify": variant["verify"],
        "evolution": study[name] | variant.get(name, {}),
    }


def ea1_settings(wildcards):
    return dumont_stage("ea1", wildcards.experiment)


def ea2_settings(wildcards):
    return dumont_stage("ea2", wildcards.experiment)
