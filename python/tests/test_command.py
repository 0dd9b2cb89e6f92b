"""The installed command, where running inside Python could make it differ from the executable."""

import contextlib
import fcntl
import os
import pty
import select
import shutil
import signal
import struct
import subprocess
import sys
import termios
import time
from collections.abc import Callable
from pathlib import Path

import pytest
from support import CHECKOUT, COMMAND, LIBRARY_ENDING, PATIENCE, command_json, run

import pivotless

# Runs each job at once, as one task. Its output goes to standard error, since the job's number
# is read from standard output.
SBATCH = """#!/bin/sh
cat > job
for task in $(seq 0 "$(sed -n 's/^#SBATCH --array=0-//p' job | grep . || echo 0)"); do
    SLURM_ARRAY_TASK_ID=$task sh job >&2 || exit
done
echo 1
"""


def wait_until(condition: Callable[[], bool]) -> None:
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def state(folder: str) -> str:
    return str(command_json("status", folder)["state"])


def test_it_has_the_executables_statuses() -> None:
    assert run(COMMAND, "--version").startswith(f"pivotless {pivotless.__version__} ")
    assert "Usage: pivotless" in run(COMMAND)
    assert command_json("count", "5")["total"] == "1603232"
    run(COMMAND, "count", "99", status=2)
    run(COMMAND, "--no-such-flag", status=2)


def test_a_file_name_need_not_be_utf_8() -> None:
    file = Path(os.fsdecode(b"\xff.txt"))
    file.write_text("1 2\n3 4\n")
    assert command_json("inspect", file)["leading_minors"] == ["1", "-2"]


def test_a_closed_pipe_ends_it_quietly() -> None:
    reader, writer = os.pipe()
    os.close(reader)
    ended = subprocess.run([COMMAND, "classes", "4"], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (ended.returncode, ended.stderr) == (0, b"")


@pytest.mark.parametrize("start", [[COMMAND], [sys.executable, "-m", "pivotless"]])
def test_a_detached_worker_finishes(start: list[str | Path]) -> None:
    run(*start, "count", "7", "--dir", "seven", "--detach")
    wait_until(lambda: state("seven") == "done")
    assert command_json("resume", "seven")["total"] == str(pivotless.count(7))


def test_a_detached_worker_is_seen_and_stopped() -> None:
    run(COMMAND, "count", "10", "--dir", "ten", "--detach", "--threads", "1")
    try:
        assert state("ten") == "running"
    finally:
        run(COMMAND, "stop", "ten")
    wait_until(lambda: state("ten") == "stopped")


def test_slurm_jobs_start_the_installed_command(
    tmp_path: Path, monkeypatch: pytest.MonkeyPatch
) -> None:
    sbatch = tmp_path / "sbatch"
    sbatch.write_text(SBATCH)
    sbatch.chmod(0o755)
    # A node does not have the environment on its PATH. Nor may a real Slurm be found here.
    for name in ["sh", "cat", "seq", "sed", "grep", "mkdir", "tail"]:
        (tmp_path / name).symlink_to(str(shutil.which(name)))
    monkeypatch.setenv("PATH", str(tmp_path))
    run(COMMAND, "slurm", "7", "--dir", "seven", "--shards", "2", "--max-array", "10", "--submit")
    [job] = tmp_path.rglob("job")
    assert str(COMMAND.resolve()) in job.read_text()
    assert state("seven") == "done"


def test_plugins_load_by_flag_and_from_beside_the_command(tmp_path: Path) -> None:
    plugin = tmp_path / f"libpivotless_lexmin{LIBRARY_ENDING}"
    include = CHECKOUT / "backends/abi/include"
    source = CHECKOUT / "backends/example/lexmin.c"
    run("cc", "-shared", "-fPIC", "-I", include, source, "-o", plugin)
    count = ["count", "4", "--backend", "lexmin"]
    run(COMMAND, *count, status=2)
    assert f"= {pivotless.count(4)}" in run(COMMAND, *count, "--plugin", plugin)
    beside = shutil.copy(COMMAND, tmp_path)
    assert f"= {pivotless.count(4)}" in run(beside, *count)


@pytest.mark.parametrize("sent", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_stops_a_count_in_good_order(sent: signal.Signals) -> None:
    arguments: list[str | Path] = [COMMAND, "count", "10", "--dir", "ten", "--threads", "1"]
    with subprocess.Popen(arguments, stderr=subprocess.PIPE, text=True) as child:
        try:
            wait_until(lambda: any(Path("ten").glob("*/*")) and state("ten") == "running")
            child.send_signal(sent)
            _, messages = child.communicate(timeout=PATIENCE)
        finally:
            child.kill()
    assert child.returncode == 1
    assert "stopped" in messages
    assert "Traceback" not in messages


def test_sigint_ends_a_command_that_has_no_handler_of_its_own() -> None:
    def default_sigint() -> None:
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    arguments: list[str | Path] = [COMMAND, "classes", "6"]
    with subprocess.Popen(arguments, stdout=subprocess.PIPE, preexec_fn=default_sigint) as child:
        # The list is longer than a pipe holds, so the command now waits to write.
        assert child.stdout is not None
        child.stdout.readline()
        child.send_signal(signal.SIGINT)
        assert child.wait(PATIENCE) == -signal.SIGINT


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux keeps the first environment")
@pytest.mark.parametrize(("locale", "is_ascii"), [("C", True), ("C.UTF-8", False)])
def test_the_explorer_opens_in_the_users_locale(locale: str, is_ascii: bool) -> None:
    screen, terminal = pty.openpty()
    fcntl.ioctl(terminal, termios.TIOCSWINSZ, struct.pack("4H", 24, 80, 0, 0))
    settings = {"TERM": "xterm", "LANG": locale, "XDG_STATE_HOME": os.environ["XDG_STATE_HOME"]}
    shown = b""
    with subprocess.Popen(
        [COMMAND], stdin=terminal, stdout=terminal, env=settings, start_new_session=True
    ) as child:
        os.close(terminal)
        try:
            while b"Bounds" not in shown:
                assert select.select([screen], [], [], PATIENCE)[0]
                shown += os.read(screen, 65536)
            os.write(screen, b"q")
            # Linux reports the end of a terminal as an error.
            with contextlib.suppress(OSError):
                while select.select([screen], [], [], PATIENCE)[0]:
                    shown += os.read(screen, 65536)
            assert child.wait(PATIENCE) == 0
        finally:
            child.kill()
            os.close(screen)
    assert shown.isascii() == is_ascii
