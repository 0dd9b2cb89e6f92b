"""The backends that find canonical forms, and the plugins that hold them."""

import os
import sysconfig
import warnings
from pathlib import Path

from . import _native

NATIVE = "native"

GETTING_NAUTY = (
    "This build of Pivotless has left out nauty and Traces, which need libclang. Install libclang "
    "and then Pivotless again, or give a plugin that holds them to load_plugin()."
)

# The files that `load_plugin` has accepted.
_plugins: list[Path] = []

# The command, once it has been looked for.
_script: Path | None = None


def backends() -> list[str]:
    """The names of the available backends, any of which may be given as `backend=`.

    "nauty" and "traces" are built in, unless the package was built without libclang. Plugins come
    from `load_plugin`, from the folders of PIVOTLESS_PLUGIN_PATH, and from beside the
    `pivotless` command. One that cannot be loaded gets a `RuntimeWarning`.

    >>> backends()[0]
    'native'
    """
    return [backend.name for backend in all_backends()]


def load_plugin(path: str | os.PathLike[str]) -> None:
    """Make the backends of a shared library available, as the command's `--plugin` does.

    This runs the library's code in this process, so load only a file that you trust.
    """
    file = Path(path).expanduser().absolute()
    _, failures = _native.backends([*_plugins, file], None)
    if failures:
        raise ValueError(failures[-1])
    if file not in _plugins:
        _plugins.append(file)


def all_backends() -> list[_native.Backend]:
    """Every available backend. A warning is raised at the caller of the function that asks."""
    loaded, failures = _native.backends(_plugins, installed_script().resolve())
    for failure in failures:
        warnings.warn(failure, RuntimeWarning, stacklevel=3)
    return loaded


def find_backend(name: str) -> _native.Backend:
    """The backend called `name`. No plugin is loaded for the native one."""
    if name == NATIVE:
        loaded, failures = _native.backends([], None)
    else:
        loaded, failures = _native.backends(_plugins, installed_script().resolve())
    for backend in loaded:
        if backend.name == name:
            return backend
    names = ", ".join(backend.name for backend in loaded)
    advice = "Give its plugin to load_plugin(), or name its folder in PIVOTLESS_PLUGIN_PATH."
    if name in ("nauty", "traces"):
        advice = GETTING_NAUTY
    absence = f"there is no backend {name!r}, only {names}."
    raise ValueError("\n".join([absence, advice, *failures]))


def installed_script() -> Path:
    """The `pivotless` command of this installation."""
    global _script
    _script = _script or _find_script()
    return _script


def _find_script() -> Path:
    """The command that pip recorded, or else the place where this Python keeps scripts."""
    # This module is slow to import, and most programs never need it.
    from importlib import metadata

    for distribution in metadata.distributions(name="pivotless"):
        for file in distribution.files or []:
            if file.name == "pivotless" and Path(file.locate()).is_file():
                return Path(file.locate())
    return Path(sysconfig.get_path("scripts"), "pivotless")
