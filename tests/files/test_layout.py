"""The same three tests, in the shapes that people bring."""

import csv
import io

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

from fdr_explorer.tables import TableError, read_table
from tests.samples import codes

P = [0.01, 0.2, 0.75]

TABLES = {
    "plain": "gene,p\na,0.01\nb,0.2\nc,0.75\n",
    "old Mac line ends": "gene,p\ra,0.01\rb,0.2\rc,0.75",
    "doubled line ends": "gene,p\r\r\na,0.01\r\r\nb,0.2\r\r\nc,0.75\r\r\n",
    "spaces after commas": 'gene, note, p\na, "x, y", 0.01\nb, "z", 0.2\nc, "z", 0.75\n',
    "quoted decimal commas": 'gene,p\na,"0,01"\nb,"0,2"\nc,"0,75"\n',
    "decimal commas and spaces": "gene p\na 0,01\nb 0,2\nc 0,75\n",
    "sep line": "sep=|\ngene|p\na|0.01\nb|0.2\nc|0.75\n",
    "semicolons in cells": "gene,p\na;x,0.01\nb;y,0.2\nc;z,0.75\n",
    "commas in cells": "gene\tp\na, 1.5 mg\t0.01\nb, 2.5 mg\t0.2\nc, 3.5 mg\t0.75\n",
    "title about p-values": "Table 1. p-values, by gene\n\ngene,p\na,0.01\nb,0.2\nc,0.75\n",
    "padded title": "All p-values,,\n,,\ngene,n,p\na,3,0.01\nb,4,0.2\nc,5,0.75\n",
    "settings above": "p-value cutoff,0.05\nsamples,12\n\ngene,p\na,0.01\nb,0.2\nc,0.75\n",
    "comments": '# made by "tool\n# p-value cutoff = 0.05\ngene\tp\na\t0.01\n# half way\nb\t0.2\nc\t0.75\n',
    "header with a mark": "## version 2\n#gene\tp\na\t0.01\nb\t0.2\nc\t0.75\n",
    "header with a lone mark": "# gene p\na 0.01\nb 0.2\nc 0.75\n",
    "numbers as headers": "gene,0,6,12,pvalue\na,1,2,3,0.01\nb,1,2,3,0.2\nc,1,2,3,0.75\n",
    "two header rows": ",Treated,\ngene,logFC,p\na,1.5,0.01\nb,2,0.2\nc,-1,0.75\n",
    "units": "gene,dose,p\n,(mg),(two-sided)\na,1,0.01\nb,2,0.2\nc,3,0.75\n",
    "ruled": "gene    p\n----    ----\na       0.01\nb       0.2\nc       0.75\n",
    "names with spaces": "Gene name   P value\ngene a      0.01\ngene b      0.2\ngene c      0.75\n",
    "empty rows and columns": ",gene,,p,\n,a,,0.01,\n,,,,\n,b,,0.2,\n\n,c,,0.75,\n,,,,\n",
    "separator after each row": "gene,n,p\na,5,0.01,\nb,6,0.2,\nc,7,0.75,\n",
    "footnote": "gene,p\na,0.01\nb,0.2\nc,0.75\n\n* p < 0.05, ** p < 0.01\nFrom the second batch\n",
    "padded footnote": "gene;n;p\na;1;0,01\nb;2;0,2\nc;3;0,75\nValues are from Welch tests.;;\n",
    "total below": "gene,n,p\na,1,0.01\nb,2,0.2\nc,3,0.75\n,,\nMean,2,0.32\n",
    "fenced": "```csv\ngene,p\na,0.01\nb,0.2\nc,0.75\n```\n",
    "empty row names": "logFC\tp\n\t0.5\t0.01\n\t0.6\t0.2\n\t0.7\t0.75\n",
    "exponents with decimal commas": "p\n1,0E-02\n2,0E-01\n7,5E-01\n",
    "percentages with decimal commas": "p\n1,0%\n20,0%\n75,0%\n",
    "mixed decimal commas, no header": "1,0E-02\n0,2\n0,75\n",
    "a comma in a lone header": "p-Wert, zweiseitig\n0,01\n0,2\n0,75\n",
    "spaces, decimal commas, exponents": "gene p\na 1,0E-02\nb 2,0E-01\nc 7,5E-01\n",
    "numbered rows with exponents": "id,p\n1,1E-02\n2,2E-01\n3,75E-02\n",
    "numeric row names, saved again": "baseMean,lfcSE,pvalue,\n7157,5.1,0.3,0.01\n19,8.2,0.4,0.2\n672,3.3,0.4,0.75",
    "ditto marks": 'gene\tnote\tp\na\t"\t0.01\nb\t"\t0.2\nc\tx\t0.75\n',
    "spanning header": "gene,p-value,\n,adjusted,raw\na,0.03,0.01\nb,0.3,0.2\nc,0.75,0.75\n",
    "SPSS's spanning header": (
        "\tt\tSignificance\t\n\t\tOne-Sided p\tTwo-Sided p\nx\t2\t.005\t.01\ny\t1\t.1\t.2\nz\t0\t.4\t.75"
    ),
    "tests that start like totals": "outcome,p\nAge,0.01\n\nTotal cholesterol,0.2\nN-acetylaspartate,0.75\n",
    "a method among the settings": "p-value cutoff,0.05\nmethod,BH\n\ngene,p\na,0.01\nb,0.2\nc,0.75\n",
    "numbered samples": "sample,p\n#1,0.01\n#2,0.2\n#3,0.75\n",
    "types under the header": "  baseMean pvalue\n  <numeric> <numeric>\na 3.5 0.01\nb 4.5 0.2\nc 5.5 0.75\n",
    "wrapped list": "0.01 0.2\n0.75",
    "R, with names": "c(a=1e-2,b=2e-1,c=75e-2)",
    "repeated header": "gene,p\na,0.01\ngene,p\nb,0.2\nc,0.75\n",
    "line breaks in cells": 'p,"long\nname"\n0.01,"x\ny"\n0.2,z\n0.75,"two\nlines of plain words"\n',
    "stray quotes": 'note\tp\n"5 prime\t0.01\nx\t0.2\n3" end\t0.75\n',
    "row names, one field short": 'logFC p\n"a" 0.5 0.01\n"b" 0.6 0.2\n"c" 0.7 0.75\n',
    "numbered rows, one field short": "p\tscore\n1\t0.01\t0.5\n2\t0.2\t0.6\n3\t0.75\t0.7\n",
    "row names, saved again": "logFC,PValue,FDR,\na,0.5,0.01,0.03\nb,0.6,0.2,0.3\nc,0.7,0.75,0.75\n",
    "unnamed last column": "compound,p,\na,0.01,0.5\nb,0.2,0.6\nc,0.75,0.7\n",
    "no header": "a\t0.01\nb\t0.2\nc\t0.75\n",
    "no header, numbered": "1,0.01\n2,0.2\n3,0.75\n",
    "column": "0.01\n0.2\n0.75",
    "column with decimal commas": "p-Wert\n0,01\n0,2\n0,75\n",
    "column under a title": "My results from the first screen\n\np value\n0.01\n0.2\n0.75\n\n\n",
    "double-spaced column": "0.01\n\n0.2\n\n0.75\n\n",
    "column with commas": "0.01,\n0.2,\n0.75,\n",
    "row": "0.01\t0.2\t0.75",
    "row with a label": "p-value\t0.01\t0.2\t0.75\n",
    "list": "0.01,0.2,0.75",
    "list with spaces": "0.01 0.2  0.75",
    "list with decimal commas": "0,01; 0,2; 0,75",
    "list with two kinds of comma": "0,01, 0,2, 0,75",
    "list over two lines": "0.01, 0.2,\n0.75",
    "R": "p <- c(0.01, 0.2,\n  0.75)",
    "R's console": "[1] 0.01 0.20\n[3] 0.75",
    "Python": "[0.01, 0.2, 0.75]",
    "numpy": "array([1e-2,2e-1,75e-2])",
}


@pytest.mark.parametrize("name", TABLES)
def test_every_shape_gives_the_same_numbers(name):
    assert read_table(TABLES[name].encode()).values.tolist() == P


@pytest.mark.parametrize("name", TABLES)
def test_what_was_understood_reads_the_file_the_same_way(name):
    first = read_table(TABLES[name].encode())
    again = read_table(TABLES[name].encode(), **vars(first.reading.table.options), **vars(first.reading.settled))
    assert (again.reading.table.names, again.reading.table.columns, again.reading.settled) == (
        first.reading.table.names,
        first.reading.table.columns,
        first.reading.settled,
    )


def test_whole_numbers_under_a_header_are_two_columns():
    assert read_table(b"id,p\n1,0\n2,1\n").values.tolist() == [0, 1]


@pytest.mark.parametrize("data", [b"0.01\n\n0.2\n0.75\n0.5\n", b"0.01, NA, 0.2, 0.75, 0.5", b"0.01\t\t0.2\t0.75\t0.5"])
def test_a_gap_in_pasted_values_keeps_its_place(data):
    assert_array_equal(read_table(data).values, [0.01, np.nan, 0.2, 0.75, 0.5])


@pytest.mark.parametrize(
    "data",
    [
        b"gene,p\na,NA\nb,0.2\nc,\n",
        b"NA\n0.2\nNA\n",
        b"a,NA\nb,0.2\nc,NA\n",
        b"term,p\nlong term a,\nlong term b,0.2\nlong term c,\n",
    ],
)
def test_first_and_last_rows_without_a_value_are_still_rows(data):
    assert_array_equal(read_table(data).values, [np.nan, 0.2, np.nan])


@pytest.mark.parametrize("header", ["gene\tlogFC\tpvalue\tpadj", "logFC\tpvalue\tpadj", "gene\tlogFC\tpvalue\tpadj\t"])
def test_a_table_may_open_with_hundreds_of_untested_rows(header):
    end = "\t" * header.endswith("\t")
    rows = [f"g{i}\tNA\tNA\tNA{end}" for i in range(400)] + [f"h{i}\t-1.5\t0.25\t0.5{end}" for i in range(100)]
    assert_array_equal(read_table("\n".join([header, *rows]).encode()).values, [np.nan] * 400 + [0.25] * 100)


def test_names_of_two_words_without_a_value_are_still_rows():
    assert read_table(b"name,t,p\nAlanine,2,0.01\nSerine,1,0.3\nCitric acid,,\n").values.size == 3


def test_a_shape_that_may_be_misread_is_noted():
    assert codes(read_table(TABLES["wrapped list"].encode())) == ["wrapped_list"]
    assert codes(read_table(TABLES["unnamed last column"].encode())) == ["unnamed_column"]


def test_a_single_value():
    assert [read_table(data).values.tolist() for data in (b"0.03", b"0,03\n", b"p\n0.03", b"g,p\na,0.03")] == [
        [0.03]
    ] * 4


def test_left_out_rows_are_reported():
    assert "From the second batch" in read_table(TABLES["footnote"].encode()).notes[0].text


def test_a_short_row_is_padded_with_a_warning():
    found = read_table(b"gene,p,n\na,0.01,5\nb,0.2\nc,0.75,5\n")
    assert (found.values.tolist(), codes(found)) == (P, ["short_rows"])


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"gene,n,p\na,1,0.01\nb,x,0.3,0.2\nc,1,0.75\nd,1,0.5\n", "Line 3 has 4 fields"),
        (b"gene n p q\na 1 0.01 0.3\nb 0.2 0.4\nc 1 0.75 0.9\n", "Line 3 has 3 fields"),
        (b'p,note\n0.01,x\n0.2,"open\n0.75,y\n0.5,z\n', "quotation mark on line 3"),
        (b"gene,p\na,failed\nb,0.2\nc,0.3\n", "row 1 of the data, holds “failed”"),
        (b"gene,p\na,0.1\nb,0.2\nc,failed\n", "row 3 of the data, holds “failed”"),
        (b"gene,fc,p\na,ND,ND\nb,1.2,0.2\nc,1.5,0.3\n", "holds “ND”"),
        (b"Age 0.01\nHeight 0.03\nSex 0.5\nBody mass index 0.002\n", "Line 4 has 4 fields"),
        (b'gene,note,p\na,",0.01\nb,",0.2\nc,x,0.75\nd,x,0.5\n', "quotation mark on line 2"),
        (b"0.1, oops, 0.3, 0.4", "holds “oops”"),
        (b"0.1 0.2\n0.3 0.4\n", "Several columns"),
        (b"gene,p\n", "no rows of data"),
        (b"gene,p\na,NA\nb,\n", "only missing values"),
        (b" \n\n", "empty"),
    ],
)
def test_what_cannot_be_read_safely_is_refused(data, words):
    with pytest.raises(TableError, match=words):
        read_table(data)


def test_choices_override_the_search():
    data = b"x;y\n0.5;0.6\n0.1;0.2\n"
    assert read_table(data, header_row=2, column="0.6").values.tolist() == [0.2]
    assert read_table(b"0,5\n1,7\n", separator="comma", column=1).values.tolist() == [0, 1]


def test_long_aligned_text_takes_the_fast_path_and_the_same_values():
    p = np.random.default_rng(0).random(150_000)
    lines = (f"  {i:>8}\t rs{i}   {value!r} \r\n" for i, value in enumerate(p.tolist()))
    assert_array_equal(read_table((" CHR  SNP  P\r\n" + "".join(lines)).encode()).values, p)


names = st.text(st.sampled_from("abcXYZ019 _-äéß,;|'\"#"), min_size=1, max_size=8).map(lambda s: f"g{s}x")


@settings(max_examples=300)
@given(
    rows=st.lists(st.tuples(names, st.floats(-9, 9), st.none() | st.floats(1e-300, 1)), min_size=2, max_size=12),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]),
    separator=st.sampled_from(",;\t|"),
    decimal=st.sampled_from(".,"),
    line_end=st.sampled_from(["\n", "\r\n", "\r"]),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    preamble=st.lists(st.sampled_from(["", "# run 7, p < 0.05", "Results für März", "Table 2; p-values"]), max_size=3),
    missing=st.sampled_from(["", "NA", "#N/A"]),
)
def test_tables_read_back_the_same(rows, encoding, separator, decimal, line_end, quoting, preamble, missing):
    rows.append(("last", 1.5, 0.5))
    out = io.StringIO()
    out.writelines(line + line_end for line in preamble)
    writer = csv.writer(out, delimiter=separator, lineterminator=line_end, quoting=quoting)
    writer.writerow(["gene", "logFC", "pvalue"])
    for name, *numbers in rows:
        writer.writerow([name, *(missing if x is None else repr(x).replace(".", decimal) for x in numbers)])
    found = read_table(out.getvalue().encode(encoding))
    assert_array_equal(found.values, [np.nan if p is None else p for _, _, p in rows])
    assert found.reading.table.columns[0].to_pylist() == [name for name, _, _ in rows]
    assert found.reading.read_effects().tolist() == [effect for _, effect, _ in rows]
