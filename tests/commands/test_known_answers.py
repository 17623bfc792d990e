"""`run` on files whose right answers are known."""

import json

import pytest

from tests.command import assert_refused, fdr_explorer
from tests.samples import CASES, TABLES


def expected(folder):
    return json.loads((folder / "expected.json").read_text(encoding="utf-8"))


KNOWN = [
    *((TABLES, {"files": [name], **want}) for name, want in expected(TABLES).items()),
    *((CASES, want) for want in expected(CASES)),
]


@pytest.mark.parametrize(("folder", "want"), KNOWN, ids=[" ".join(w["files"] + w.get("flags", [])) for _, w in KNOWN])
def test_the_right_answer(folder, want):
    done = fdr_explorer("run", *(folder / name for name in want["files"]), *want.get("flags", []))
    if "refusal" in want:
        assert_refused(done, *want["refusal"])
        return
    assert done.status == 0, done.stderr
    rows = done.rows
    adjusted = [float(row["adjusted_p"]) for row in rows if row["adjusted_p"]]
    found = {
        "rows": len(rows),
        "tests": len(adjusted),
        "selected": sum(row["selected"] == "TRUE" for row in rows),
        "negative_z": sum(row["z"].startswith("-") for row in rows),
        "sum_adjusted_p": pytest.approx(sum(adjusted), rel=1e-8),
        "comparisons": list(dict.fromkeys(row.get("comparison") for row in rows)),
        "cells": {name: [row[name] for row in rows] for name in want.get("cells", ())},
    }
    assert {name: found[name] for name in found.keys() & want.keys()} == {
        name: want[name] for name in found.keys() & want.keys()
    }
    said = [*want.get("said", ()), *(f"note[{code}]" for code in want.get("notes", ()))]
    said += [f"names from “{want['identifier']}”"] if "identifier" in want else []
    unsaid = [*want.get("unsaid", ()), *(f"note[{code}]" for code in want.get("no_notes", ()))]
    assert [words for words in said if words not in done.stderr] + [
        words for words in unsaid if words in done.stderr
    ] == []
