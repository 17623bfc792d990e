"""The command line, from file to file."""

import sys
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl

import fdr_core
from benchmarks import data
from benchmarks.harness.server import COMMAND
from benchmarks.measuring import ROUNDS, Run, print_comparison, print_table, run_process

_COMPARED_ROWS = 50_000
_PARTS = 10
_PART_ROWS = 10**7


def run(folder: Path) -> None:
    scan, ours, theirs = data.scan_file(folder, 10**6), folder / "ours.csv", folder / "theirs.csv"
    runs: dict[str, list[Run]] = {"fdr-explorer run": [], "pandas and scipy": []}
    for _ in range(ROUNDS):
        runs["fdr-explorer run"].append(run_process(COMMAND, "run", scan, "-o", ours))
        runs["pandas and scipy"].append(
            run_process(sys.executable, Path(__file__).with_name("pandas_script.py"), scan, theirs)
        )
    pd.testing.assert_frame_equal(pd.read_csv(ours), pd.read_csv(theirs), rtol=1e-10, atol=0)
    print_comparison(runs)


def stream(folder: Path) -> None:
    """100 million tests in ten files, checked against `adjust` on all of them in memory."""
    for part in range(_PARTS):
        frame = data.scan(_PART_ROWS, part)
        frame.write_csv(folder / f"{part}.csv")
        frame.write_parquet(folder / f"{part}.parquet")
    adjusted = fdr_core.adjust(np.concatenate([data.p_values(_PART_ROWS, part) for part in range(_PARTS)]))
    expected, rows = adjusted[adjusted <= 0.05], []
    for kind in ("csv", "parquet"):
        parts = sorted(folder.glob(f"?.{kind}"))
        done = run_process(COMMAND, "run", "--stream", *parts, "--pi0", "storey", "-o", folder / "kept.parquet")
        kept = pl.read_parquet(folder / "kept.parquet")
        np.testing.assert_array_equal(kept.filter("selected")["adjusted_p"], expected)
        size = sum(part.stat().st_size for part in parts) / 1e9
        rows.append(
            (
                kind,
                f"{size:.1f}",
                f"{kept.height:,}",
                f"{expected.size:,}",
                f"{done.seconds:.0f}",
                f"{done.peak_mb:,.0f}",
            )
        )
    print_table(("Input", "GB", "Rows kept", "Selected", "Seconds", "Peak MB"), rows)


def comparisons(folder: Path) -> None:
    """A million tests as one list, and as 20 comparisons in each way that they can come."""
    whole = data.scan(10**6)
    names = whole["snp"][:_COMPARED_ROWS]
    parts = {f"c{i}": part.with_columns(snp=names) for i, part in enumerate(whole.iter_slices(_COMPARED_ROWS))}
    for name, part in parts.items():
        part.write_csv(folder / f"{name}.csv")
    beside = [part.drop("snp").select(pl.all().name.suffix(f"_{name}")) for name, part in parts.items()]
    pl.concat([names.to_frame(), *beside], how="horizontal").write_csv(folder / "columns.csv")
    pl.concat(part.with_columns(set=pl.lit(name)) for name, part in parts.items()).write_csv(folder / "stack.csv")
    files = [folder / f"{name}.csv" for name in parts]
    calls: dict[str, Sequence[object]] = {
        "One list": [data.scan_file(folder, 10**6)],
        "20 files": files,
        "20 files as one family": [*files, "--family", "all"],
        "20 files, --wide": [*files, "--wide"],
        "Side by side": [folder / "columns.csv", "--all"],
        "Stacked": [folder / "stack.csv", "--all"],
    }
    runs: dict[str, list[Run]] = {name: [] for name in calls}
    for _ in range(ROUNDS):
        for name, call in calls.items():
            runs[name].append(run_process(COMMAND, "run", *call, "-o", folder / "out.csv"))
            assert "of 1,000,000 tests are selected" in runs[name][-1].output
    print_comparison(runs)
