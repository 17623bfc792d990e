"""What releases have promised. The records in tests/data/released were made by the release, and never change."""

import json

from tests.samples import DATA

RELEASED = DATA / "released"


def recorded(name):
    return json.loads((RELEASED / f"{name}.json").read_text(encoding="utf-8"))
