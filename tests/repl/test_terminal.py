"""The real program on a real pseudo-terminal."""

import os
import re
import signal
import sys

import pytest

pexpect = pytest.importorskip("pexpect")
pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="Windows has no pseudo-terminals")

PROMPT = "\x1b[?2004h"  # sent once for each prompt, when it starts to read keys
UP = "\x1b[A"


class Terminal:
    def __init__(self, folder, *arguments, **environment):
        kept = {key: value for key, value in os.environ.items() if key in ("PATH", "PYTHONPATH", "RELANG_DEBUG")}
        env = {**kept, "HOME": str(folder), "TERM": "xterm", "LANG": "C.UTF-8", "PROMPT_TOOLKIT_NO_CPR": "1"}
        self.child = pexpect.spawn(
            sys.executable,
            ["-m", "relang", *arguments],
            cwd=folder,
            env=env | environment,
            encoding="utf-8",
            timeout=60,
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a background job ignores it
        )
        self.child.delaybeforesend = None
        self.banner = self.wait()

    def wait(self):
        """What was printed before the next prompt, without the editing that went before it."""
        self.child.expect_exact(PROMPT)
        printed = self.child.before.rpartition("\x1b[?2004l")[2]
        return re.sub(r"\x1b\[[0-9;?]*[a-zA-Z]|\r", "", printed).strip()

    def enter(self, keys):
        self.child.send(keys + "\r")
        return self.wait()

    def type_until(self, keys, shown):
        self.child.send(keys)
        self.child.expect(shown)

    def leave(self, keys="\x04"):
        self.child.send(keys)
        self.child.expect(pexpect.EOF)
        return self.child.wait()


@pytest.fixture
def start(tmp_path):
    started = []

    def one(*arguments, **environment):
        started.append(Terminal(tmp_path, *arguments, **environment))
        return started[-1]

    yield one
    for terminal in started:
        terminal.child.close(force=True)


def test_from_the_banner_to_an_answer_and_history_that_lasts(start):
    terminal = start()
    assert [terminal.enter(line.strip()) for line in terminal.banner.splitlines()[1:]] == ["", "", "0.99"]
    assert "unknown name `nope`" in terminal.enter("nope")
    assert terminal.enter("6 * 7") == "42"
    assert terminal.leave() == 0
    again = start()
    again.child.expect("rel>")
    again.type_until(UP, "7")
    assert again.enter("") == "42"
    assert again.leave("exit\r") == 0


def test_editing(start):
    terminal = start()
    terminal.type_until("component", r"\x1b\[[0-9;]*35[0-9;]*mcomponent")  # magenta, before the line is entered
    terminal.type_until(" kühler: weib\t", "ull")
    terminal.type_until("(1,\r", r"\.\.\.>")
    terminal.type_until("sca\t", "=")
    assert terminal.enter("50)") == ""
    terminal.type_until("mttf(kü\t", "hler")
    assert terminal.enter(")") == "50 h"

    terminal.child.send("block b = series(\r\x03")
    assert terminal.wait() == ""
    assert "never closed" in terminal.enter("block b = series(\r\r")

    assert terminal.enter("\x1b[200~gate g = x\n  or y\n\nevent x, y, z: probability(0.5)\n\x1b[201~") == ""
    assert terminal.enter("probability(g)") == "0.75"
    terminal.enter("gate g = x")
    terminal.enter("and z")
    assert terminal.enter("probability(g)") == "0.25"


def test_ctrl_c_stops_a_long_query_and_keeps_the_model(start):
    terminal = start()
    terminal.enter("param q ~ uniform(0, 1); event e[1..3000]: probability(q); gate g = atleast(9, e[*])")
    terminal.type_until("uncertainty(g, samples = 10000000)\r", "Ctrl-C stops")
    terminal.child.sendintr()
    assert terminal.wait().endswith("interrupted")
    assert terminal.enter("probability(e[1])") == "0.5"


def test_reloading_and_saving_with_a_home_that_cannot_be_written(start, tmp_path):
    model = tmp_path / "plant.rel"
    model.write_text("component a: reliability(2)")
    terminal = start("repl", "plant.rel", HOME=str(model))  # not even root can make a folder in a file
    assert "plant.rel:1:" in terminal.banner
    model.write_text("component a: reliability(0.5)")
    assert "loaded plant.rel" in terminal.enter(":reload")
    terminal.enter("block twice = series(a, a)")
    model.write_text("component a: reliability(0.25)")
    terminal.enter(":reload")
    assert terminal.enter("reliability(twice)") == "0.25"
    for reply in "ny":
        assert "twice" not in model.read_text()
        terminal.type_until(":save plant.rel\r", r"Overwrite it\? \[y/N\]")
        terminal.enter(reply)
    assert "twice" in model.read_text()


def test_a_dumb_terminal(tmp_path):
    env = {**os.environ, "TERM": "dumb", "RELANG_HISTORY": str(tmp_path / "history")}
    with pexpect.spawn(sys.executable, ["-m", "relang"], env=env, timeout=60) as child:
        for awaited, keys in [("rel>", "1 +\x03"), ("rel>", "6 * (\n7)\n"), ("42.*rel>", "\x04")]:
            child.expect(awaited)
            child.send(keys)
        child.expect(pexpect.EOF)
        assert child.wait() == 0
