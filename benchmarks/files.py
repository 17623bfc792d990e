"""The command line, from file to file."""

import io
import os
import sys
from collections.abc import Sequence
from functools import partial
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import polars as pl

import fdr_core
from benchmarks import data
from benchmarks.harness.server import COMMAND
from benchmarks.measuring import ROUNDS, Run, print_comparison, print_table, run_process, seconds_of
from fdr_explorer.tables import read_table

_SCRIPT = Path(__file__).with_name("pandas_script.py")
_COMPARED_ROWS = 50_000
_COUNTS = (200, 2000)
_FEATURES = 500
_PARTS = 10
_PART_ROWS = 10**7


def _race(commands: dict[str, Sequence[object]], rounds: int = ROUNDS) -> None:
    turns = [[run_process(*words) for words in commands.values()] for _ in range(rounds)]
    print_comparison(dict(zip(commands, map(list, zip(*turns, strict=True)), strict=True)))
    print()


def run(folder: Path) -> None:
    ours, theirs = folder / "ours.csv", folder / "theirs.csv"
    for size in (10**6, 300):
        scan = data.scan_file(folder, size)
        _race(
            {
                f"fdr-explorer run, {size:,} rows": (COMMAND, "run", scan, "-o", ours),
                "pandas and scipy": (sys.executable, _SCRIPT, scan, theirs),
            }
        )
        pd.testing.assert_frame_equal(pd.read_csv(ours), pd.read_csv(theirs), rtol=1e-10, atol=0)


def excel(folder: Path) -> None:
    """One round, since pandas takes a minute for a fifth of the rows."""
    part, whole = (data.scan_file(folder, size) for size in (200_000, 10**6))
    ours, theirs = folder / "ours.xlsx", folder / "theirs.xlsx"
    commands: dict[str, Sequence[object]] = {
        "Excel, 200,000 rows": (COMMAND, "run", part, "-o", ours),
        "pandas' to_excel, 200,000 rows": (sys.executable, _SCRIPT, part, theirs),
        "Excel, 1 million rows": (COMMAND, "run", whole, "-o", folder / "whole.xlsx"),
        "CSV, 1 million rows": (COMMAND, "run", whole, "-o", folder / "whole.csv"),
    }
    _race(commands, 1)
    pd.testing.assert_frame_equal(pd.read_excel(ours, engine="calamine"), pd.read_excel(theirs, engine="calamine"))


def odd_files(folder: Path) -> None:
    """`read_table` on a plain file, and on the same with one oddity."""
    counts = pd.DataFrame(np.random.default_rng(0).integers(0, 999, (10_000, 300)))
    wide = [
        counts.add_prefix(prefix).assign(pvalue=data.p_values(10_000)).to_csv(index=False).encode()
        for prefix in ("s", "normalised_count_of_sample_")
    ]
    long = data.scan(2 * 10**6).write_csv().encode()
    middle = long.index(b"\n", len(long) // 2)
    book, sheets = openpyxl.Workbook(), []
    for row in (("snp", "pos", "beta", "se", "pvalue"), *data.scan(200).rows()):
        book.worksheets[0].append(row)
    for place in ("A205", "A1048576"):
        book.worksheets[0][place] = "checked"
        book.save(out := io.BytesIO())
        book.worksheets[0][place] = None
        sheets.append(out.getvalue())
    pairs = {
        "300 columns: a header of 9 kB": wide,
        "2 million rows: a short one": [long, long[:middle] + b"\nrs,1" + long[middle:]],
        "A workbook: a cell in row 1,048,576": sheets,
    }
    rows = []
    for name, files in pairs.items():
        turns = [[seconds_of(partial(read_table, file)) for file in files] for _ in range(3 * ROUNDS)]
        plain, odd = np.median(turns, axis=0)
        rows.append((name, f"{plain:.3f}", f"{odd:.3f}", f"{odd / plain:.2f}"))
    print_table(("", "Without, s", "With, s", "Ratio"), rows)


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
    print_table(("Input", "GB", "Rows kept", "Significant", "Seconds", "Peak MB"), rows)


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
            assert "of 1,000,000 tests" in runs[name][-1].output
    print_comparison(runs)


def growth(folder: Path) -> None:
    """Processor time for 200 and 2,000 comparisons of 500 tests. The stacked table is sorted by feature, not group."""
    for count in _COUNTS:
        row = pl.int_range(count * _FEATURES)
        names = {"snp": pl.format("rs{}", row // count), "set": pl.format("c{}", row % count)}
        stack = data.scan(count * _FEATURES).with_columns(**names)
        stack.write_csv(folder / f"{count}.csv")
        (folder / str(count)).mkdir()
        for (name,), part in stack.group_by("set"):
            part.drop("set").write_csv(folder / f"{count}/{name}.csv")
        beside = [part.drop("set", "snp").rename(f"{{}}_{name}".format) for (name,), part in stack.group_by("set")]
        pl.concat(beside, how="horizontal").write_csv(folder / f"{count}_beside.csv")
    calls = {
        "Groups to CSV": "run -o out.csv --summary out.json",
        "Groups to Excel": "run -o out.xlsx",
        "Groups, `--wide`": "run --wide -o out.csv",
        "Groups, `--min-effect`": "run --min-effect 0.02 -o out.csv",
        "Groups, every document": "report -o out.html -o out.txt -o out.py -o out.sh -o out.fdrx",
        "Side by side, `--all`": "run --all -o out.csv",
        "Files, `--wide`": "run --wide -o out.csv",
        "Files, `--weights`": "run --weights pos -o out.csv",
    }
    rows = []
    for name, call in calls.items():
        seconds, words = [], [folder / word if word.startswith("out.") else word for word in call.split()]
        for count in _COUNTS:
            inputs: dict[str, list[Path | str]] = {
                "Files": [*sorted(folder.glob(f"{count}/*"))],
                "Groups": [folder / f"{count}.csv", "--group=set"],
                "Side": [folder / f"{count}_beside.csv"],
            }
            before = os.times()
            done = run_process(COMMAND, *words, *inputs[name.split()[0].rstrip(",")])
            after = os.times()
            seconds.append(after.children_user + after.children_system - before.children_user - before.children_system)
            assert f"of {count * _FEATURES:,} tests" in done.output
        few, many = seconds
        rows.append((name, f"{few:.1f}", f"{many:.1f}", f"{many / few:.1f}", f"{done.peak_mb:,.0f}"))
    print_table(("", "200, s", "2,000, s", "Ratio", "Peak MB at 2,000"), rows)
