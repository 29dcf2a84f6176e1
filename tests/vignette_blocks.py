"""The fenced blocks of the vignettes."""

import re
from pathlib import Path

FOLDER = Path(__file__).parents[1] / "vignettes"


def blocks(path):
    """Each one's language, the name of the file that it shows if any, and its text."""
    return re.findall(r"(?ms)^```(\w+) ?(\S*)\n(.*?)^```$", path.read_text(encoding="utf-8"))
