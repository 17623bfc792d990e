"""What releases have promised. The records in tests/data/released were made by the release, and never change."""

import json
import operator
from functools import reduce

from tests.samples import DATA

RELEASED = DATA / "released"
FOLDERS = (RELEASED, RELEASED / "b29dbe9", RELEASED / "8d6efa1")


def recorded(name):
    """The first release's record, with what each later one added or widened in its own folder."""
    paths = (folder / f"{name}.json" for folder in FOLDERS)
    first, *later = (json.loads(path.read_text(encoding="utf-8")) for path in paths if path.exists())
    return reduce(operator.add if isinstance(first, list) else operator.or_, later, first)
