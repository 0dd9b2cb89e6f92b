"""`python -m pivotless`: the command, for an environment whose scripts are not on the PATH."""

import sysconfig
from importlib import metadata
from pathlib import Path

from ._command import main


def _installed_script() -> Path:
    """The script that pip recorded, or else the place where this Python keeps scripts."""
    for distribution in metadata.distributions(name="pivotless"):
        for file in distribution.files or []:
            if file.name == "pivotless" and Path(file.locate()).is_file():
                return Path(file.locate())
    return Path(sysconfig.get_path("scripts"), "pivotless")


if __name__ == "__main__":
    raise SystemExit(main(_installed_script()))
