"""Serves the browser's part of Plotly from the installed package, so that no other host is asked for it."""

import gzip
from functools import cache

from plotly.offline import get_plotlyjs, get_plotlyjs_version
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

PLOTLY_FILE = f"plotly-{get_plotlyjs_version()}.min.js"


@cache
def _compressed() -> bytes:
    return gzip.compress(get_plotlyjs().encode(), 6)


def _send(request: Request) -> Response:
    # The version is in the name, so a browser may keep the file.
    headers = {"Cache-Control": "public, max-age=31536000, immutable", "Vary": "Accept-Encoding"}
    if "gzip" in request.headers.get("accept-encoding", ""):
        return Response(_compressed(), headers=headers | {"Content-Encoding": "gzip"}, media_type="text/javascript")
    return Response(get_plotlyjs(), headers=headers, media_type="text/javascript")


PLOTLY_ROUTE = Route(f"/{{base_path:path}}{PLOTLY_FILE}", _send)
