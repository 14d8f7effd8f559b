"""Where the package and its workflow files lie, in a checkout or an installed wheel."""

import os
from pathlib import Path

PathLike = str | os.PathLike[str]

PACKAGE = Path(__file__).resolve().parents[1]
WORKFLOW = PACKAGE / "_workflow" if (PACKAGE / "_workflow").is_dir() else PACKAGE.parents[1]
