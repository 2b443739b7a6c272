"""What only a process of its own shows: pipes, signals, imports and a real terminal."""

import json
import os
import pty
import re
import resource
import shlex
import signal
import subprocess

import pytest
from cli.in_process import call
from support import COMMAND, US, run, simulated_rates, stacked


@pytest.fixture(scope="module")
def many(tmp_path_factory):
    """More tables than one chunk holds."""
    path = tmp_path_factory.mktemp("many") / "many.csv"
    one = simulated_rates(1)
    stacked(dict.fromkeys(range(1100), one)).to_csv(path, index=False)
    return path


def on_terminal(*arguments):
    ours, theirs = pty.openpty()
    environment = os.environ | {"COLUMNS": "80", "TERM": "xterm"}
    process = subprocess.Popen(
        [*COMMAND, *map(str, arguments)], stdout=theirs, stderr=theirs, env=environment
    )
    os.close(theirs)
    shown = b""
    try:
        while piece := os.read(ours, 65536):
            shown += piece
    except OSError:  # the terminal has closed
        os.close(ours)
    assert process.wait() == 0
    return shown.decode()


def test_one_table_needs_no_heavy_library():
    imports = run("extend", US, env=os.environ | {"PYTHONPROFILEIMPORTTIME": "1"}).stderr
    assert "numpy" in imports and not re.search(
        r"\| +(pandas|scipy|rich|matplotlib|typer)\b", imports
    )


@pytest.mark.parametrize("interruption", [signal.SIGINT, signal.SIGTERM])
def test_an_interruption_leaves_no_file(interruption, many, tmp_path):
    command = [*COMMAND, "extend", many, "--report", tmp_path / "report.json"]
    with subprocess.Popen(
        command,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        process.stdout.readline()  # it is at work, and waits for us to read on
        process.send_signal(interruption)
        assert b"Traceback" not in process.communicate()[1]
    assert process.returncode == 128 + interruption and not list(tmp_path.iterdir())


def test_progress_appears_only_on_a_terminal(many, tmp_path):
    assert "━" in on_terminal("extend", many, "-o", tmp_path / "out.csv")
    assert "━" not in call("extend", many, "-o", tmp_path / "out.csv").stderr


def test_progress_covers_the_survey_of_related_tables(write, tmp_path):
    years = stacked({1970 + n: simulated_rates(n, first=70, last=90) for n in range(50)}, "year")
    path = write(stacked(dict.fromkeys("abcdefghijklmnopqrstu", years), "area").to_csv(index=False))
    shown = on_terminal("close", path, "--no-interval", "-o", tmp_path / "out.csv")
    assert re.search("Relating the tables.*100%", shown)


def test_a_console_that_is_not_utf8(write):
    path = write(stacked({"日本": simulated_rates(1)}).to_csv(index=False))
    result = run("extend", path, env=os.environ | {"PYTHONIOENCODING": "ascii"})
    assert "??" in result.stderr and "日本" in result.stdout


def with_no_reader(*arguments, errors_too=False):
    """As after `| head` has gone."""
    reading, writing = os.pipe()
    os.close(reading)
    with os.fdopen(writing) as pipe:
        errors = pipe if errors_too else subprocess.PIPE
        return subprocess.run([*COMMAND, *arguments], stdout=pipe, stderr=errors, text=True)


@pytest.fixture
def last_fails(many, write):
    return write(many.read_text() + "60,0.01,short\n61,0.02,short\n")


def test_head_ends_the_run_quietly_and_early(last_fails):
    command = shlex.join(map(str, [*COMMAND, "extend", last_fails]))
    result = subprocess.run(
        ["bash", "-o", "pipefail", "-c", f"{command} | head -1"], capture_output=True
    )
    assert (result.returncode, result.stderr) == (0, b"")
    assert result.stdout.startswith(b"table,age,qx")


@pytest.mark.parametrize("options", [[], ["-o", "/dev/stdout"]])
def test_strict_judges_every_table_though_the_pipe_closed(options, last_fails):
    result = with_no_reader("extend", last_fails, "--strict", "--quiet", *options)
    assert result.returncode == 1 and "table=short" in result.stderr


def test_the_report_is_still_written_when_the_pipe_closed(many, tmp_path):
    result = with_no_reader("extend", many, "--quiet", "--report", tmp_path / "report.json")
    assert (result.returncode, result.stderr) == (0, "")
    assert len(json.loads((tmp_path / "report.json").read_text())["tables"]) == 1100


@pytest.mark.parametrize("command", ["extend", "inspect"])
def test_a_known_failure_sets_the_status_though_nobody_hears_of_it(command, tmp_path):
    assert with_no_reader(command, US, tmp_path / "missing.csv", errors_too=True).returncode == 1


@pytest.mark.parametrize("name", ["/dev/stdout", "/dev/fd/3"])
def test_a_log_that_the_shell_opened_is_added_to(name, write):
    log = write("earlier\n", "log")
    command = shlex.join(map(str, [*COMMAND, "extend", US, "-q", "-o", name]))
    descriptor = 3 if "3" in name else 1
    script = f"{{ {command}; echo later >&{descriptor}; }} {descriptor}>> {shlex.quote(str(log))}"
    subprocess.run(["bash", "-c", script], check=True)
    assert log.read_text() == "earlier\n" + call("extend", US).stdout + "later\n"


def test_the_shell_cannot_send_the_table_into_the_input_or_draw_it_from_the_output(write):
    path = write(US.read_text())
    with path.open("a") as redirected:
        assert subprocess.run([*COMMAND, "extend", path], stdout=redirected).returncode == 2
    with path.open() as redirected:
        run("extend", "-", "-o", path, status=2, stdin=redirected)
    assert path.read_text() == US.read_text()


def test_a_full_disk_leaves_earlier_output_alone(write, tmp_path):
    def small_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000))

    earlier = write("precious", "out.csv")
    result = run("extend", US, "-o", earlier, status=1, preexec_fn=small_disk)
    assert "out.csv: cannot write" in result.stderr
    assert [path.read_text() for path in tmp_path.iterdir()] == ["precious"]
