"""Data that several test modules share."""

import gzip
import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import special

from fdr_core import Settings
from fdr_explorer.study.definition import Study
from fdr_explorer.study.results import Results

ROOT = Path(__file__).parent.parent
OPENING_EXAMPLE = "MLL leukaemia (Chiaretti)"
HEDENFALK = "Breast cancer (Hedenfalk)"
"""The example that tests of the app open, unless they name other data. R's answers for it are in tests/data."""

DATA = ROOT / "tests" / "data"
TABLES = DATA / "tables"
CASES = DATA / "cases"

TABLE_1 = [0.005, 0.049, 0.05, 0.051, 0.7]
"""Murray and Blume's five p-values."""

REFERENCE = json.loads((DATA / "reference" / "expected.json").read_text())
R_CASES = json.loads(gzip.decompress((DATA / "r_answers.json.gz").read_bytes()))["cases"]


def reference_table(name):
    return pd.read_csv(DATA / "reference" / f"{name}.csv.gz")


def codes(result):
    return [note.code for note in result.notes]


def results_of(p, **settings):
    """The study of a bare list of p-values."""
    data = "\n".join(["p", *map(str, p)]).encode()
    return Results(replace(Study.of_file("p.csv", data), settings=Settings(**settings)))


def two_sided(z):
    return 2 * special.ndtr(-np.abs(z))


def mixed(rng, size, real=0.1, mean=3.0):
    """z-scores, and which of them are real effects."""
    truth = rng.random(size) < real
    return rng.normal(size=size) + mean * truth * rng.choice([-1, 1], size), truth


def csv_of(**columns):
    return pd.DataFrame(columns).to_csv(index=False).encode()


def expression_table(size=2000, seed=0):
    """A table like DESeq2's, in which genes with more reads have smaller errors."""
    rng = np.random.default_rng(seed)
    mean = 10 ** rng.uniform(0, 4, size)
    error = np.sqrt(0.02 + 8 / mean)
    effect = rng.normal(size=size) * (rng.random(size) < 0.3) + error * rng.normal(size=size)
    columns = {"baseMean": mean, "log2FoldChange": effect, "lfcSE": error, "pvalue": two_sided(effect / error)}
    return pd.DataFrame({"gene": [f"Gene{i}" for i in range(size)], **columns})


def transcript_table(size=900, seed=0):
    """Transcripts of about size/3 genes, of which a fifth are real. A few rows lack a gene, and a few a p-value."""
    rng = np.random.default_rng(seed)
    gene = np.sort(rng.integers(0, size // 3, size))
    z = rng.normal(size=size) + rng.choice([-4, 0, 4], size) * (gene % 5 == 0)
    names = np.array([f"G{number}" for number in gene], dtype=object)
    names[[10, 200, 201]] = "", "NA", "-"
    table = pd.DataFrame({"transcript": [f"T{i}" for i in range(size)], "gene_id": names, "log2FoldChange": 0.3 * z})
    return table.assign(pvalue=np.where(np.arange(size) % 97 == 5, np.nan, two_sided(z)))
