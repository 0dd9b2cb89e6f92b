"""`python -m pivotless`: the command, for an environment whose scripts are not on the PATH."""

from ._backends import installed_script
from ._command import main

if __name__ == "__main__":
    raise SystemExit(main(installed_script()))
