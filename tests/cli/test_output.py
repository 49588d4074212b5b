import csv
import errno
import json
import os
import signal
import subprocess
import sys

import pytest

from evermatch.io.writing import write_csv
from evermatch.support import atomic

COMMAND = [sys.executable, "-m", "evermatch"]
LABELS = [
    "x\r=1+1",
    "x\n=1",
    'a"b',
    "x;=1",
    "x\t=1",
    " pad ",
    "\r=1",
    " =1",
    "-x",
    "é\u2028=1",
    "#x",
]
posix = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX files and signals")


@pytest.mark.parametrize("guard", [False, True])
def test_any_label_comes_back_as_one_cell(tmp_path, guard):
    write_csv(path := tmp_path / "out.csv", ("u", "v"), [(x, -1) for x in LABELS], guard)
    with path.open(newline="", encoding="utf-8") as file:
        _, *rows = csv.reader(file)
    guarded = ["'" * (guard and x in ("\r=1", " =1", "-x")) + x for x in LABELS]
    assert rows == [[label, "-1"] for label in guarded]


def test_a_dash_is_standard_output(cli, file_with, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    path = file_with("u,v\n=a,b\n")
    code, out, err = cli("run", path, "--pairs", "-")
    assert (code, out) == (0, "u,v\n'=a,b\n") and "size       1" in err
    assert cli("run", path, "--pairs", "-", "--raw-labels")[1] == "u,v\n=a,b\n"
    assert list(tmp_path.iterdir()) == [path]


@posix
def test_dev_stdout_appends_to_a_log(file_with):
    log = file_with("before\n", "log")
    with log.open("a") as file:
        subprocess.run([*COMMAND, "run", file_with("1 2\n"), "--pairs", "/dev/stdout"], stdout=file)
    assert log.read_text() == "before\nu,v\n1,2\n"


def test_an_unwritable_output_is_found_before_the_work(cli, file_with, tmp_path, monkeypatch):
    def refuse(draft):
        raise PermissionError(errno.EACCES, "Permission denied")

    monkeypatch.setattr(atomic, "_open_draft", refuse)
    code, _, err = cli("run", file_with("1 2\nbad\n"), "--pairs", tmp_path / "out.csv")
    assert code == 2 and "out.csv: Permission denied" in err


def test_a_full_disk_names_the_file(cli, file_with, tmp_path, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    path, old = file_with("1 2\n"), file_with("old", "out.csv")
    monkeypatch.setattr(os, "fsync", full)
    code, _, err = cli("run", path, "--pairs", old)
    assert code == 2 and "out.csv: No space left" in err
    assert old.read_text() == "old" and set(tmp_path.iterdir()) == {path, old}


@posix
@pytest.mark.parametrize("nameless", [False, True])
@pytest.mark.parametrize("ending", ["SIGTERM", "SIGHUP"])
def test_a_signal_leaves_no_draft(tmp_path, ending, nameless):
    script = f"""
import os, signal, sys
from evermatch.support.atomic import atomic_write
signal.signal(signal.{ending}, signal.SIG_DFL)
if not {nameless}:
    vars(os).pop("O_TMPFILE", None)
with atomic_write(sys.argv[1]):
    signal.raise_signal(signal.{ending})
"""
    done = subprocess.run([sys.executable, "-c", script, tmp_path / "out"])
    assert done.returncode == -getattr(signal, ending) and not any(tmp_path.iterdir())


def test_a_replaced_file_keeps_its_permissions(file_with):
    path = file_with("old")
    path.chmod(0o640)
    mode = path.stat().st_mode
    write_csv(path, ["new"], [])
    assert (path.read_text(), path.stat().st_mode) == ("new\n", mode)


def test_run_and_inspect_say_how_the_file_was_read(cli, file_with):
    path = file_with("id,student,project,note\n1,Ann,Law,\n2,Ann,Art,\n", "g.csv")
    line = cli("run", path)[2]
    assert line.count("\n") == 1 and "ends: student and project; ignored: id, note" in line
    assert json.loads(cli("run", path, "--json")[1])["reading"] in line
    shown = cli("inspect", path, "-n", "1")[1]
    assert "'id' only numbers the rows" in shown and shown.endswith("add      Ann -- Law\n")
