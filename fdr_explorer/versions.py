"""Which software produced a result."""

import platform
from importlib.metadata import version


def own_version() -> str:
    return version("fdr-explorer")


def all_versions() -> dict[str, str]:
    libraries = {name: version(name) for name in ("numpy", "scipy", "pyarrow", "plotly")}
    return {"FDR Explorer": own_version(), "Python": platform.python_version(), **libraries}
