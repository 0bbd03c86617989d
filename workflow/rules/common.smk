import functools
import importlib.util
import re
from pathlib import Path

import yaml

RESULTS = config["results"]
DATA = f"{RESULTS}/data"
LOGS = f"{RESULTS}/logs"
MODELS = f"{RESULTS}/models"
SYNTHETIC = config["synthetic"]
# Each paper's target, and the databases that it reads.
PAPERS = {
    "dumont": ["qtdb"],
    "hernando": ["mitdb", "nstdb", "qtdb"],
    "thomas": ["ludb", "qtdb"],
    "zifan": ["qtdb"],
}
STUDIES = PAPERS | {
    "benchmark": ["cinc2017", "ludb", "mitdb", "nstdb", "qtdb", "rdb"],
    "summary": ["cinc2017", "rdb"],
    "corrections": ["rdb"],
    "measures": ["cinc2017", "ludb", "mitdb", "rdb"],
}


wildcard_constraints:
    database=r"[a-z0-9]+",
    experiment=r"\w+",
    split=r"\d+",
    study="|".join(STUDIES),
    old="|".join(OLD_NAMES.values()),


def installed(packages):
    return [package for package in packages if importlib.util.find_spec(package)]


def outline_file(study):
    return f"workflow/report/{study}.yaml"


@functools.cache
def outline(study):
    return yaml.safe_load(Path(outline_file(study)).read_text(encoding="utf-8"))


def captioned(path, study, kind, caption):
    """Mark an output for `snakemake --report`, which takes a caption only from a file of its own."""
    name = Path(path).stem
    file = Path(".snakemake/captions", study, f"{name}.rst").absolute()
    # Captions are plain text, which reStructuredText would read as markup.
    text = re.sub(r"([\\*`|_.])", r"\\\1", caption)
    if not file.exists() or file.read_text(encoding="utf-8") != text:
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(text, encoding="utf-8")
    category = outline(study)["title"] + (" (SYNTHETIC DATA)" if SYNTHETIC else "")
    return report(path, str(file), category, kind, {"name": name})


def outputs_of(study, kind, captions, shown, other):
    for name, caption in captions.items():
        yield captioned(f"{RESULTS}/{study}/{name}.{shown}", study, kind, caption)
        yield f"{RESULTS}/{study}/{name}.{other}"


def tables_of(study, only=None):
    captions = outline(study)["tables"]
    chosen = {name: captions[name] for name in only or captions}
    return list(outputs_of(study, "Tables", chosen, "csv", "md"))


def figures_of(study, only=None, without=()):
    captions = outline(study)["figures"]
    chosen = {name: captions[name] for name in only or captions if name not in without}
    return list(outputs_of(study, "Figures", chosen, "png", "pdf"))


def report_inputs(studies):
    databases = sorted({database for study in studies for database in STUDIES[study]})
    return {
        "code": code("studies.report"),
        "template": "workflow/report/report.html.jinja",
        "outlines": [outline_file(study) for study in studies],
        "contents": [
            str(file) for study in studies for file in tables_of(study) + figures_of(study)
        ],
        "databases": [f"{DATA}/{database}" for database in databases],
    }


def study_report_inputs(wildcards):
    return report_inputs([wildcards.study])


def old_folder_of(study):
    return f"{RESULTS}/{OLD_NAMES[study]}/README.txt"


def folder_of_old_name(old):
    return next(f"{RESULTS}/{study}" for study in OLD_NAMES if OLD_NAMES[study] == old)


def report_of_old_name(wildcards):
    return f"{folder_of_old_name(wildcards.old)}/report.html"


def result_of_old_path(wildcards):
    return f"{folder_of_old_name(wildcards.old)}/{wildcards.path}"


def dumont_stage(name, experiment):
    """Return one search's settings: the study's, overridden by the experiment's."""
    study = config["dumont"]
    variant = study["experiments"][experiment]
    return {
        "seed": study["seed"],
        "bias_floor_ms": variant.get("bias_floor_ms", 0),
        "reading": variant.get("reading", "printed"),
        "verify": variant.get("verify", True),
        "guards": (study["guards"] if variant.get("guarded", True) else {})
        | variant.get("guards", {}),
        "evolution": study[name] | variant.get(name, {}),
        "error_weight": variant.get("error_weight", 0),
        "cmaes": variant.get("cmaes"),
    }


def dumont_searches(experiments, by="", stages="ea2"):
    files = f"{SEARCH}/{{stage}}.json"
    return expand(files, by=by, experiment=list(experiments), split=SPLITS, stage=stages)


def ea1_settings(wildcards):
    return dumont_stage("ea1", wildcards.experiment)


def ea2_settings(wildcards):
    return dumont_stage("ea2", wildcards.experiment)
