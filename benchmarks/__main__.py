"""`python -m benchmarks [NAME ...]` prints Markdown tables. It needs Linux, Chromium, and R with fdrtool."""

import argparse
import tempfile
from collections.abc import Callable
from pathlib import Path

from benchmarks import accuracy, advice, app, correlation, files, functions, genes, hosting, power, small_samples

BENCHMARKS: dict[str, Callable[[Path], None]] = {
    "adjust": functions.adjust,
    "analyze": functions.analyze,
    "mixture": functions.mixture,
    "fits": functions.fits,
    "hommel": functions.hommel,
    "run": files.run,
    "excel": files.excel,
    "odd_files": files.odd_files,
    "comparisons": files.comparisons,
    "growth": files.growth,
    "stream": files.stream,
    "redraw": app.redraw,
    "overhead": app.overhead,
    "scale": app.scale,
    "class": hosting.lecture,
    "bystander": hosting.bystanders,
    "crowd": hosting.crowd,
    "visits": hosting.visits,
    "notes": accuracy.notes,
    "real_notes": accuracy.real_notes,
    "correlation": correlation.correlation,
    "conjunction": accuracy.conjunction,
    "advice": advice.advice,
    "real_advice": advice.real_advice,
    "blocks": advice.blocks,
    "real_conjunction": accuracy.real_conjunction,
    "pi0": accuracy.pi0,
    "densities": accuracy.densities,
    "weights": power.weights,
    "real_weights": power.real_weights,
    "effects": power.effects,
    "small_samples": small_samples.small_samples,
    "genes": genes.error_rates,
    "genes_speed": genes.speed,
    "ihw": power.ihw,
    "sizes": power.sizes,
}

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("names", nargs="*", metavar="NAME", help=f"any of {', '.join(BENCHMARKS)}; all by default")
names = parser.parse_args().names or list(BENCHMARKS)
if unknown := set(names) - set(BENCHMARKS):
    parser.error(f"unknown benchmark: {', '.join(unknown)}")
for name in names:
    print(f"\n## {name}\n", flush=True)
    with tempfile.TemporaryDirectory() as folder:
        BENCHMARKS[name](Path(folder))
