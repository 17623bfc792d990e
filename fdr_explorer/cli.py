"""The `fdr-explorer` command, and the launcher of the app."""

import io
import json
import os
import signal
import sys

import click

from fdr_core.errors import RefusalError
from fdr_core.notes import quoted
from fdr_explorer.commands.local_fdr import local_fdr
from fdr_explorer.commands.options import options
from fdr_explorer.commands.report import report
from fdr_explorer.commands.run import run
from fdr_explorer.files.errors import AmbiguousTableError
from fdr_explorer.files.limits import Limits
from fdr_explorer.locations import APP_ROOT
from fdr_explorer.wording.answer import in_group

REFUSED = 2

_LOOPBACK = ("localhost", "127.0.0.1", "::1")
_SHARED_SESSION_SECONDS = 120

_SERVING = options(
    click.option(
        "--port", type=click.IntRange(1, 65535), metavar="N", help="The port (default: 8501 or the next free)."
    ),
    click.option("--address", metavar="A", help="The address to listen on (default: this computer only)."),
    click.option("--base-path", metavar="P", help="Serve under this path, such as fdr, behind a proxy."),
    click.option("--no-browser", is_flag=True, help="Do not open a browser."),
)


@click.group(
    invoke_without_command=True,
    commands=[run, local_fdr, report],
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.version_option(package_name="fdr-explorer", prog_name="FDR Explorer")
@_SERVING
@click.pass_context
def cli(context: click.Context, /, **serving: object) -> None:
    """Explore false discovery rates. Without a command, open the app."""
    if context.invoked_subcommand is None:
        context.invoke(serve, **serving)
    elif any(serving.values()):
        raise click.UsageError("The options of the app go after serve, or stand without a command.")


@cli.command()
@_SERVING
def serve(port: int | None, address: str | None, base_path: str | None, no_browser: bool) -> None:
    """Open the app."""
    from fdr_explorer.ui.internals import server

    flags = {
        "server.port": port,
        "server.address": address,
        "server.baseUrlPath": base_path,
        "server.headless": no_browser or None,
        "server.maxUploadSize": Limits.from_environment().upload_mb,
    }
    if _is_shared(address, base_path) and "STREAMLIT_SERVER_DISCONNECTED_SESSION_TTL" not in os.environ:
        flags["server.disconnectedSessionTTL"] = _SHARED_SESSION_SECONDS
    given = [f"--{name}={value}" for name, value in flags.items() if value is not None]
    # A service manager stops the app with SIGTERM, which is no more a failure than Ctrl+C is.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        server.start([str(APP_ROOT / "app.py"), *given])
    except click.Abort:
        click.echo("FDR Explorer has stopped.")
    except OSError as error:
        if address is None or error.filename:
            raise
        raise RefusalError(
            f"The app cannot listen on {quoted(address)}: {error.strerror}. Give --address one of this computer's own."
        ) from error


def _is_shared(address: str | None, base_path: str | None) -> bool:
    """Whether the app is set up for others to reach, directly or through a proxy."""
    address = address or os.environ.get("STREAMLIT_SERVER_ADDRESS") or "localhost"
    return address not in _LOOPBACK or bool(base_path or os.environ.get("STREAMLIT_SERVER_BASE_URL_PATH"))


def main() -> None:
    # A pipe on Windows has a code page, which lacks π.
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    try:
        cli(standalone_mode=False, prog_name="fdr-explorer")
    except click.Abort:
        sys.exit(130)
    except click.ClickException as error:
        _stop(f"{error.format_message()} See --help.", REFUSED)
    except RefusalError as error:
        _stop(_explained(error), REFUSED)
    except MemoryError:
        _stop("There is not enough memory for this table. Try run --stream.", REFUSED)
    except Exception as error:
        if os.environ.get("FDR_EXPLORER_DEBUG"):
            raise
        _stop(f"Something unexpected went wrong: {error!r}. Set FDR_EXPLORER_DEBUG=1 for details.", 1)


def _explained(refusal: RefusalError) -> str:
    message = in_group(refusal.where, str(refusal))
    if refusal.way_back:
        return f"{message} To go on without it, give --{refusal.way_back[0]} {json.dumps(refusal.way_back[1])}."
    if isinstance(refusal, AmbiguousTableError):
        take_all = ", or take them all with --all" if refusal.several else ""
        return f"{message} Answer with --{refusal.field.replace('_', '-')}{take_all}."
    return message


def _stop(message: str, status: int) -> None:
    click.echo(f"Error: {message}", err=True)
    sys.exit(status)
