"""What every step would load for itself. Steps are forked from a process that has done it once.

Nothing of ecgtune belongs here: each step imports that afresh, and is checked for what it imports.
"""

import gc

import cma  # noqa: F401
import matplotlib.figure  # noqa: F401
import pandas  # noqa: F401
import scipy.ndimage
import scipy.signal
import scipy.stats  # noqa: F401
import seaborn  # noqa: F401
import snakemake.cli  # noqa: F401
import wfdb  # noqa: F401
from numba.core.registry import cpu_target

# Numba does this before it loads its first kernel.
cpu_target.target_context.refresh()
# Or each step's garbage collector would touch, and so copy, all of the above.
gc.freeze()
