"""Each way to install serves the whole app from outside the checkout."""

import json
import os
import re
import shutil
import subprocess
import sys

import pytest

from benchmarks.harness.server import serve
from tests.samples import ROOT

pytestmark = [pytest.mark.install, pytest.mark.served]

DOCKERFILE = (ROOT / "Dockerfile").read_text()
UV = os.environ.get("UV") or shutil.which("uv")


def run(*words, **options):
    subprocess.run(list(map(str, words)), check=True, **options)


def assert_serves(command, open_tab):
    with serve(command) as server:
        tab = open_tab(f"{server.url}/learn")
        tab.sees("What is going on")
        tab.go_to("Report")
        tab.sees("In all, 301 tests")
        assert b"301 of 8,732" in tab.download("HTML report").read_bytes()
        assert [connection.laddr.ip for connection in server.process.net_connections() if not connection.raddr] == [
            "127.0.0.1"
        ]


@pytest.mark.parametrize("kind", ["wheel", "git"])
def test_an_installed_package_serves_the_app(kind, tmp_path, open_tab):
    source = f"git+{ROOT.as_uri()}"
    if kind == "wheel":
        run(UV, "build", "--out-dir", tmp_path, ROOT)
        (source,) = tmp_path.glob("*.whl")
    run(UV, "venv", "--python", sys.executable, tmp_path / "env")
    run(UV, "pip", "install", "--compile-bytecode", "--python", tmp_path / "env", source, cwd=ROOT)
    assert_serves([str(tmp_path / "env/bin/fdr-explorer"), "serve", "--port", "{port}", "--no-browser"], open_tab)


def test_streamlit_run_serves_the_checkout(open_tab):
    flags = ["--server.port={port}", "--server.headless=true"]
    assert_serves([sys.executable, "-m", "streamlit", "run", str(ROOT / "app.py"), *flags], open_tab)


def test_the_dockerfiles_steps_install_a_healthy_app(tmp_path, open_tab):
    image = tmp_path / "image"
    image.mkdir()
    for line in re.findall(r"^COPY (.*) \S+$", DOCKERFILE, re.MULTILINE):
        for name in line.split():
            (shutil.copytree if (ROOT / name).is_dir() else shutil.copy)(ROOT / name, image / name)
    run(sys.executable, "-m", "venv", tmp_path / "base")
    environment = {name: value for name, value in os.environ.items() if name != "VIRTUAL_ENV"}
    environment["PATH"] = f"{tmp_path}/base/bin:{os.environ['PATH']}"
    run("sh", "-c", re.search(r"^RUN (python .*)$", DOCKERFILE, re.MULTILINE)[1], cwd=image, env=environment)

    start = re.search(r"^CMD (.*)$", DOCKERFILE, re.MULTILINE)[1]
    start = json.loads(
        start.replace("/opt/fdr-explorer", str(image)).replace("0.0.0.0", "127.0.0.1").replace("8501", "{port}")
    )
    assert_serves(start, open_tab)
