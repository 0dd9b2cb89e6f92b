"""Backends, `crosscheck` and `verify`."""

import shutil
from pathlib import Path

import numpy as np
import pytest
from support import CHECKOUT, COMMAND, LIBRARY_ENDING, command_json, run

import pivotless
from pivotless import _backends


@pytest.fixture
def plugin(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> Path:
    """The example plugin, built and not yet loaded."""
    monkeypatch.setattr(_backends, "_plugins", [])
    monkeypatch.delenv("PIVOTLESS_PLUGIN_PATH", raising=False)
    file = tmp_path / f"libpivotless_lexmin{LIBRARY_ENDING}"
    include = CHECKOUT / "backends/abi/include"
    run(
        "cc",
        "-O2",
        "-shared",
        "-fPIC",
        "-I",
        include,
        CHECKOUT / "backends/example/lexmin.c",
        "-o",
        file,
    )
    return file


def test_a_plugin_serves_every_function(plugin: Path) -> None:
    with pytest.raises(ValueError, match="load_plugin"):
        pivotless.classes(4, backend="lexmin")
    pivotless.load_plugin(plugin)
    found = pivotless.classes(4, backend="lexmin")
    native = pivotless.classes(4)
    assert sorted(found.names) == sorted(native.names)
    assert set(found.matrices) != set(native.matrices)
    assert np.array_equal(pivotless.canonical(found.witnesses, backend="lexmin"), found.matrices)
    assert [pivotless.canonical(each.name, backend="lexmin") for each in found] == found.matrices
    assert set(pivotless.children("110/011/101", backend="lexmin").matrices) <= set(found.matrices)
    assert pivotless.count(5, backend="lexmin") == 1603232
    checked = pivotless.crosscheck(3, ["native", "lexmin"])
    assert (checked.agree, checked.backends, checked.caveat) == (True, ["native", "lexmin"], None)


def test_plugins_are_found_as_the_command_finds_them(
    plugin: Path, monkeypatch: pytest.MonkeyPatch
) -> None:
    assert "lexmin" not in pivotless.backends()
    with monkeypatch.context() as patch:
        patch.setenv("PIVOTLESS_PLUGIN_PATH", str(plugin.parent))
        assert "lexmin" in pivotless.backends()
    command = Path(shutil.copy(COMMAND, plugin.parent))
    monkeypatch.setattr(_backends, "installed_script", lambda: command)
    assert "lexmin" in pivotless.backends()


def test_what_cannot_be_loaded_is_explained(monkeypatch: pytest.MonkeyPatch) -> None:
    broken = Path("broken").with_suffix(LIBRARY_ENDING)
    broken.write_text("no library")
    with pytest.raises(ValueError, match="cannot load"):
        pivotless.load_plugin(broken)
    monkeypatch.setenv("PIVOTLESS_PLUGIN_PATH", str(Path.cwd()))
    with pytest.warns(RuntimeWarning, match="broken"):
        assert pivotless.backends() == ["native", "nauty", "traces"]
    with pytest.raises(ValueError, match=r"(?s)load_plugin.*broken"):
        pivotless.classes(3, backend="bliss")


def test_nauty_and_traces_come_with_the_module_and_its_command() -> None:
    found = pivotless.crosscheck(4)
    assert (found.agree, found.backends) == (True, ["native", "nauty", "traces"])
    assert sum(pivotless.classes(5, backend="traces").counts) == 1603232
    theirs = command_json("crosscheck", "4")
    assert (theirs["agree"], len(theirs["backends"])) == (True, 3)


def test_a_users_own_nauty_comes_before_the_linked_one() -> None:
    # The test's environment lies in cargo's target folder, beside the plugin of the same build.
    own = COMMAND.parents[2] / f"debug/libpivotless_nauty{LIBRARY_ENDING}"
    listed = run(COMMAND, "backends", "--plugin", own)
    assert str(own.resolve()) in listed
    assert "taken" not in listed


def test_one_backend_does_not_pass_for_two() -> None:
    found = pivotless.crosscheck(3, ["native", "native"])
    assert found
    assert found.caveat is not None
    assert "no two backends" in repr(found)


def test_verify_accepts_a_list_and_names_its_faults() -> None:
    lines = run(COMMAND, "classes", "4", "--format", "csv").splitlines()
    Path("whole.csv").write_text("\n".join(lines))
    found = pivotless.verify("whole.csv")
    assert (bool(found), found.n, found.total) == (True, 4, pivotless.count(4))
    assert not pivotless.verify("whole.csv", transpose=False)
    Path("repeated.csv").write_text("\n".join([*lines, lines[1]]))
    found = pivotless.verify(Path("repeated.csv"))
    assert (found.valid, found.record) == (False, len(lines))
    with pytest.raises(FileNotFoundError):
        pivotless.verify("absent.csv")
