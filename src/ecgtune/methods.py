"""The registry of delineators.

A method NAME has `delineators/NAME/method.py` with `load(model)`, `tuning/NAME.py` with `fit`, and
a shipped `models/NAME.json`. This module imports nothing, so that `--help` can list them at once.
"""

METHODS = ("unet", "wavelet", "hmm", "dtw")
DEFAULT_METHOD = "unet"
# Shipped parameter sets that `params` takes by name, and their files.
PRESETS = {"paper": "wavelet-paper", "table2": "wavelet-table2"}
