"""Other processes may check some of a design's elements. The log and the errors stay the same."""

import os
import signal
import subprocess
import sys
from functools import partial
from pathlib import Path

import pytest

import normcheck
from invented import make
from normcheck import reports
from normcheck.api import checking, sharing

EXAMPLES = Path(__file__).parents[2] / "examples"
NORM = make('[fact.x]\n[value.y]\nformula = "x / 7"\n[check.c]\nutilisation = "y"')


@pytest.fixture
def worker(monkeypatch):
    monkeypatch.setattr(sharing, "workers", 1)


def test_the_log_is_the_same(monkeypatch):
    elements = [{"id": str(n), "given": {"x": n}, "claimed": {"y": 0.95 * n / 7}} for n in range(210)]
    check = partial(normcheck.check, {"ruleset": NORM.id, "element": elements}, rules=NORM.folder, tolerance=0.1)
    alone, done_here, checked = check().to_json(), [], checking.checked
    monkeypatch.setattr(sharing, "workers", 1)
    monkeypatch.setattr(checking, "checked", lambda *arguments: done_here.append(1) or checked(*arguments))
    assert check().to_json() == alone
    assert 0 < len(done_here) < 210


@pytest.mark.parametrize("format", ["json", "text", "html", "md"])
def test_parts_written_ahead_give_the_same_report(worker, format):
    elements = [{"id": f"я{n}", "given": {"x": n}, "claimed": {"y": 3}} for n in range(210)]
    design, options = {"ruleset": NORM.id, "element": elements}, reports.Options("ru", "tf")
    read = checking.read_design(design, None, NORM.folder)
    ahead = checking.log_of(read, rules=NORM.folder, only_for=(format, options))
    whole = normcheck.check(design, rules=NORM.folder)
    assert ahead.verdict == "fail"
    assert reports.render(ahead.to_dict(), format, options) == reports.render(whole.to_dict(), format, options)


@pytest.mark.parametrize("format", ["json", "text", "html"])
@pytest.mark.parametrize("example", ["brick-pier", "steel-frame"])
def test_so_do_those_of_real_designs(example, format):
    design, options = checking.read_design(EXAMPLES / f"{example}.toml", None, ()), reports.Options()
    ahead, whole = (checking.log_of(design, only_for=each).to_dict() for each in ((format, options), None))
    assert reports.render(ahead, format, options) == reports.render(whole, format, options)


@pytest.mark.parametrize("failure", [partial(int, "no number"), partial(os._exit, 1)], ids=["raises", "dies"])
def test_what_a_worker_fails_to_do_is_done_here(worker, failure):
    assert list(sharing.shared(range(6), str, lambda part: failure)) == list("012345")


def test_the_first_error_is_the_one_raised(worker):
    with pytest.raises(ValueError, match="first"):
        list(sharing.shared(["1", "first", "3", "last"], int, lambda part: partial(int, part)))


@pytest.mark.parametrize(("handler", "status", "printed"), [("SIG_DFL", -signal.SIGTERM, ""), ("SIG_IGN", 0, "012345")])
@pytest.mark.skipif(os.name == "nt", reason="Windows ends a process without a signal")
def test_a_run_that_is_terminated_leaves_nothing_to_warn_of(handler, status, printed):
    script = f"""
import signal
from functools import partial
from pathlib import Path
from normcheck import reports
from normcheck.api import sharing
signal.signal(signal.SIGTERM, signal.{handler})
sharing.workers = 1
here = lambda part: signal.raise_signal(signal.SIGTERM) or str(part)
print(*sharing.shared(range(6), here, lambda part: partial(str, part)), sep="", end="")
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=False)
    assert (done.returncode, done.stdout, done.stderr) == (status, printed, "")
