"""deploy/nginx.conf in front of two app processes, with only its ports and paths changed."""

import base64
import contextlib
import hashlib
import http.client
import os
import shutil
import ssl
import subprocess
import tempfile
import time
from pathlib import Path
from urllib.parse import urlsplit

import pandas as pd
import pytest

from benchmarks.harness.server import free_port, serve
from tests.samples import ROOT, TABLES

pytestmark = pytest.mark.served

LOGIN = {"username": "lab", "password": "for this test only"}
MAIN = """
daemon off; pid {folder}/pid; error_log {folder}/errors warn;
events {{}}
http {{
    access_log off;
    client_body_temp_path {folder}/body; proxy_temp_path {folder}/proxy;
    fastcgi_temp_path {folder}/other; uwsgi_temp_path {folder}/other; scgi_temp_path {folder}/other;
    include {folder}/site.conf;
}}
"""


@pytest.fixture(scope="module")
def proxy():
    nginx = shutil.which("nginx", path=os.pathsep.join([os.environ["PATH"], "/usr/sbin"]))
    if not (nginx and shutil.which("openssl")):
        pytest.skip("Needs nginx and openssl.")
    with serve(base_path="fdr") as one, serve(base_path="fdr") as two, tempfile.TemporaryDirectory() as name:
        folder, port = Path(name), free_port()
        folder.chmod(0o755)
        site = (ROOT / "deploy/nginx.conf").read_text()
        for old, new in {
            "listen 443": f"listen 127.0.0.1:{port}",
            ":8501;": f":{one.port};",
            ":8502;": f":{two.port};",
            "/etc/nginx/": f"{folder}/",
            "/var/log/nginx/": f"{folder}/",
        }.items():
            assert old in site
            site = site.replace(old, new)
        (folder / "site.conf").write_text(site)
        (folder / "main.conf").write_text(MAIN.format(folder=folder))
        digest = base64.b64encode(hashlib.sha1(LOGIN["password"].encode()).digest()).decode()
        (folder / "fdr.htpasswd").write_text(f"lab:{{SHA}}{digest}\n")
        certify = "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=localhost -keyout fdr.key -out fdr.crt"
        subprocess.run(certify.split(), cwd=folder, check=True, capture_output=True)
        process = subprocess.Popen([nginx, "-e", folder / "errors", "-c", folder / "main.conf"])
        try:
            for _ in range(100):
                with contextlib.suppress(ConnectionError):
                    ask(port, "GET", "/")
                    break
                time.sleep(0.1)
            yield port, folder
        finally:
            process.terminate()
            process.wait()


def ask(port, method, path, password=None, **headers):
    context = ssl.create_default_context()
    context.check_hostname, context.verify_mode = False, ssl.CERT_NONE
    if password:
        headers["Authorization"] = "Basic " + base64.b64encode(f"lab:{password}".encode()).decode()
    with contextlib.closing(http.client.HTTPSConnection("127.0.0.1", port, context=context, timeout=20)) as connection:
        connection.request(method, path, headers=headers)
        return connection.getresponse().status


def test_upload_and_download_work_with_the_password_and_nothing_does_without(proxy, open_tab):
    port, folder = proxy
    tab = open_tab(f"https://127.0.0.1:{port}/fdr/diagnose", http_credentials=LOGIN, ignore_https_errors=True)
    tab.sees("The inflation factor is 2.36")
    # Over nginx's default limit of 1 MB, and far over what it would buffer in memory.
    tab.upload(("long.csv", (TABLES / "deseq2.csv").read_bytes() + b"\n" * 2_000_000))
    tab.sees("long.csv")
    tab.go_to("Explore")
    tab.sees("23 of 284")
    with tab.page.expect_download() as started:
        tab.main.get_by_role("button", name="CSV").click()
    assert pd.read_csv(started.value.path())["selected"].sum() == 23

    download = urlsplit(started.value.url).path
    upload = next(urlsplit(url).path for url in tab.requests if "upload_file" in url)
    for method, path in [("GET", "/fdr/"), ("GET", "/fdr/_stcore/stream"), ("GET", download), ("PUT", upload)]:
        assert [ask(port, method, path, password) for password in (None, "wrong")] == [401, 401]
    assert ask(port, "PUT", upload, LOGIN["password"], **{"Content-Length": str(2**31)}) == 413
    # nginx warns whenever it puts a body on the disk.
    assert "[warn]" not in (folder / "errors").read_text()


def test_browsers_spread_over_both_processes_and_each_stays_with_one(proxy):
    port, folder = proxy
    for browser in range(16):
        cookie = f"fdr_route={hashlib.md5(bytes([browser])).hexdigest()}"
        assert [ask(port, "GET", f"/fdr/browser{browser}", LOGIN["password"], Cookie=cookie) for _ in range(3)] == [
            200
        ] * 3
    fields = [line.split() for line in (folder / "fdr.log").read_text().splitlines() if "/browser" in line]
    routes = {(path, process) for *_, path, _status, process in fields}
    assert (len(routes), len({process for _, process in routes})) == (16, 2)
