"""The command, run as its installed script runs it."""

import json
import subprocess
import sys

import pytest

from trager_sage.interface.text_files import integrand_lines

START = "import sys; sys.argv[0] = 'trager-sage'; from trager_sage.interface.command import main; "


def run(*arguments, given=None, script=START + "sys.exit(main())"):
    command = [sys.executable, "-c", script, *arguments]
    return subprocess.run(command, input=given, capture_output=True, text=True, timeout=300)


@pytest.mark.parametrize(
    "arguments, printed",
    [
        (["-1/(x^2+1)"], "-arctan(x)\n"),
        (["--var", "a", "--latex", "2a"], "\\int 2 \\, a \\, da = a^{2}\n"),
        (["1/(3y^2+1)", "--curve", "y^3+y=x"], "y\n"),
        (["1/(x^2+1)", "--from", "-oo", "--to", "oo"], "pi\n"),
    ],
)
def test_answers(arguments, printed):
    done = run(*arguments)
    assert (done.stdout, done.returncode) == (printed, 0)


def test_a_file_reports_each_line_in_order_and_bad_input_wins():
    text = "1/x\n\n# a comment\ngamma(x)\n1/sqrt(x^3+1)\n1/(x^40+a*x^7+b*x+c)^3/(x^31+d*x+a)^3\n"
    done = run("--file", "-", "--json", "--steps", "--jobs", "2", "--timeout", "2", given=text)
    records = [json.loads(line) for line in done.stdout.splitlines()]
    assert [(r["line"], r["status"]) for r in records] == [
        (1, "answer"),
        (4, "bad input"),
        (5, "answer"),
        (6, "timeout"),
    ]
    assert records[0]["antiderivative"] == "log(x)" and records[0]["steps"].startswith("1. ")
    assert records[2]["obstruction"]["kind"] == "first kind"
    assert "line 4: unknown function gamma" in done.stderr and done.returncode == 2


def test_a_timeout_has_its_own_exit_code():
    assert run("--timeout", "0.3", "1/(x^40+a*x^7+b*x+c)^3/(x^31+d*x+a)^3").returncode == 3


def test_help_does_not_start_sage():
    script = START + "import atexit; atexit.register(lambda: print('sage' in sys.modules)); main()"
    done = run("--help", script=script)
    assert "--curve" in done.stdout and done.stdout.endswith("False\n")


def test_without_sage_the_import_says_how_to_get_it():
    done = run(script="import sys; sys.modules['sage'] = None; import trager_sage")
    assert "ImportError" in done.stderr and "trager-sage[passagemath]" in done.stderr


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-16-le"])
def test_encodings_and_line_ends_change_nothing(tmp_path, encoding, end):
    path = tmp_path / "integrands.txt"
    path.write_bytes(end.join([" x² ", "", "# note", "\t−1/x # why", ""]).encode(encoding))
    with open(path, "rb") as stream:
        assert list(integrand_lines(stream)) == [(1, "x²"), (4, "−1/x")]


def test_a_file_without_an_integrand_gets_a_message():
    done = run("--file", "-", given="# nothing\n")
    assert (done.stdout, done.returncode) == ("", 0) and "has no integrand" in done.stderr
