"""What must be set before numpy is imported."""

import os

from fdr_explorer.processor import prefer_fast_sort

# The tests compute as the app and the commands do, so that their tables can be compared digit for digit.
prefer_fast_sort()
# Each worker has one core, where further threads would only wait for their turn.
if "PYTEST_XDIST_WORKER" in os.environ:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
