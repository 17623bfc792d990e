"""Data that several test modules share."""

import gzip
import json
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import scipy
from scipy import special

from fdr_core import Settings
from fdr_explorer.figures.canvas import COLUMN_MM, PAGE_MM, printed
from fdr_explorer.study.computed import ComputedStudy
from fdr_explorer.study.definition import InputFile, Study
from fdr_explorer.study.memo import Memo
from fdr_explorer.tables import read_table

ROOT = Path(__file__).parent.parent
OPENING_EXAMPLE = "MLL leukaemia (Chiaretti)"
HEDENFALK = "Breast cancer (Hedenfalk)"
"""The example that tests of the app open, unless they name other data. R's answers for it are in tests/data."""

DATA = ROOT / "tests" / "data"
TABLES = DATA / "tables"
CASES = DATA / "cases"

COLUMN, PAGE = printed(COLUMN_MM), printed(PAGE_MM)
CHROMOSOMES = ["1", "2", "10", "X", "Y", "MT", "scaffold_9", "scaffold_10"]
TABLE_1 = [0.005, 0.049, 0.05, 0.051, 0.7]
"""Murray and Blume's five p-values."""

REFERENCE = json.loads((DATA / "reference" / "expected.json").read_text())
R_CASES = json.loads(gzip.decompress((DATA / "r_answers.json.gz").read_bytes()))["cases"]


def reference_table(name):
    return pd.read_csv(DATA / "reference" / f"{name}.csv.gz")


def codes(result):
    return [note.code for note in result.notes]


def numbers_in(sentence):
    return [float(number.replace(",", "")) for number in re.findall(r"\d[\d,]*(?:\.\d+)?", sentence)]


def results_of(p, **settings):
    """The study of a bare list of p-values."""
    data = "\n".join(["p", *map(str, p)]).encode()
    return ComputedStudy(replace(Study.of_file("p.csv", data), settings=Settings(**settings)))


def two_sided(z):
    return 2 * special.ndtr(-np.abs(z))


def mixed(rng, size, real=0.1, mean=3.0):
    """z-scores, and which of them are real effects."""
    truth = rng.random(size) < real
    return rng.normal(size=size) + mean * truth * rng.choice([-1, 1], size), truth


def csv_of(**columns):
    return pd.DataFrame(columns).to_csv(index=False).encode()


def shared_file(name, table):
    """A file whose table is parsed once, however many studies use it, as an example's is."""
    return InputFile(name, table.to_csv(index=False).encode(), Memo())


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


def gwas(n=4000):
    rng = np.random.default_rng(0)
    z, se = rng.normal(size=n) + np.r_[np.linspace(9, 5, 20), np.zeros(n - 20)], rng.uniform(0.05, 0.2, n)
    chromosomes = np.r_[["2"] * 10, ["X"] * 10, rng.choice(CHROMOSOMES, n - 20)]
    positions = np.r_[rng.integers(5_000_000, 5_001_000, 20), rng.integers(1, 90_000_000, n - 20)]
    columns = {"CHR": chromosomes, "SNP": [f"rs{i}" for i in range(n)], "BP": positions, "OR": np.exp(z * se)}
    return pd.DataFrame(columns | {"SE": se, "P": 2 * scipy.stats.norm.sf(np.abs(z))})


def enrichment(n=150):
    rng = np.random.default_rng(0)
    sizes = rng.integers(20, 60, n)
    hits = rng.binomial(sizes, rng.choice([0.05, 0.3], n)) + 1
    words = "positive regulation of the transcription of genes in response to a growth factor stimulus of kind"
    columns = {
        "ID": [f"GO:{i:07}" for i in range(n)],
        "Description": [f"{words} {i}" for i in range(n)],
        "GeneRatio": [f"{count}/500" for count in hits],
        "BgRatio": [f"{size}/10000" for size in sizes],
        "pvalue": scipy.stats.hypergeom.sf(hits - 1, 10000, sizes, 500),
        "Count": hits,
    }
    return pd.DataFrame(columns).sort_values("pvalue", kind="stable", ignore_index=True)


def taken(role, data, **choices):
    reading = read_table(data, **choices).reading
    return None if reading.columns[role] is None else reading.table.names[reading.columns[role]]
