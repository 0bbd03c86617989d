# Snakemake does not notice a change in an imported module, so each rule lists the files that it runs,
# and the shipped models that it loads. A step fails if it uses one that is not listed.

import sys
from pathlib import Path

sys.path.insert(0, "src")
from ecgtune.studies.dependencies import source_files

SHIPPED = "src/ecgtune/models"


def code(*modules):
    """List modules of the package, and all files with something that they use."""
    files = (file for name in modules for file in source_files(f"ecgtune.{name}", Path("src")))
    return [*dict.fromkeys(map(str, files))]


def shipped_models(*names):
    return [f"{SHIPPED}/{name}.json" for name in sorted(set(names))]


def detector_files(detector):
    models = {"network": ["beats"], "adaptive": ["detector"]}
    return shipped_models(*models.get(detector, []))


def method_code(module, method):
    """Add a method, which is imported by name."""
    return code(module, f"delineators.{method}.method")
