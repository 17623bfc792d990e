"""Reads PDFs with Poppler's tools."""

import re
import shutil
import subprocess

import pytest

needs_poppler = pytest.mark.skipif(not shutil.which("pdftotext"), reason="Poppler's tools are not installed.")


def poppler(*command):
    return subprocess.run(command, capture_output=True, encoding="utf-8", check=True).stdout


def pdf_text(path):
    return poppler("pdftotext", "-enc", "UTF-8", path, "-")


def pdf_millimetres(path):
    points = re.search(r"Page size: +([\d.]+) x ([\d.]+)", poppler("pdfinfo", path)).groups()
    return tuple(round(float(length) / 72 * 25.4, 1) for length in points)
