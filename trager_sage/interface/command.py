"""The command ``trager-sage``. Sage starts only after the arguments are read."""

from __future__ import annotations

import argparse
import gc
import io
import json
import multiprocessing
import os
import signal
import sys
from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any, cast

from .. import __version__
from .start import start
from .text_files import integrand_lines

EXIT_CODES = {"answer": 0, "timeout": 3, "bad input": 2, "failure": 1}
"""In order of precedence, with the last winning."""


def _positive(text: str) -> float:
    if not float(text) > 0:
        raise ValueError(text)
    return float(text)


_positive.__name__ = "positive number"


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="trager-sage",
        description="Integrate a function, or prove that its integral is not elementary.",
        epilog="Exit codes: 0 an answer (a proved 'no' too), 2 bad input, 3 time-out, 1 failure.",
        allow_abbrev=False,
    )
    add = parser.add_argument
    add("integrand", nargs="?", metavar="EXPR", help="such as 'sqrt(x^2+2x)' or '-1/Sqrt[1-x^2]'")
    add("--var", metavar="NAME", help="the variable (default: the only symbol, or else x)")
    add("--curve", metavar="F", help="a polynomial or an equation that defines y, as 'y^3+y=x'")
    add("--from", dest="start", metavar="A", help="the lower limit of a definite integral")
    add("--to", dest="stop", metavar="B", help="its upper limit; either may be oo or -oo")
    add("--elliptic", action="store_true", help="write elliptic integrals in Legendre's forms")
    add("--special", action="store_true", help="write hypergeometric functions too")
    add("--real", action="store_true", help="give a form that is real where the integrand is")
    add("--principal-value", action="store_true", help="take Cauchy's value at inner poles")
    formats = parser.add_mutually_exclusive_group()
    formats.add_argument("--latex", action="store_true", help="print LaTeX")
    formats.add_argument("--json", action="store_true", help="print a JSON object a line")
    add("--steps", action="store_true", help="print the derivation")
    add("--timeout", type=_positive, metavar="SECONDS", help="the limit for each integrand")
    add("--file", metavar="F", help="read one integrand a line from F, or from - for stdin")
    add("--jobs", type=int, default=1, metavar="N", help="processes for --file (default: 1)")
    add("--version", action="version", version=f"%(prog)s {__version__}")
    return parser


def _options(arguments: list[str]) -> argparse.Namespace:
    parser = _parser()
    # A space in front keeps argparse from taking an expression with a minus sign for an option.
    spaced = [
        f" {a}" if a.startswith("-") and a not in ("-", "-h") and not a.startswith("--") else a
        for a in arguments
    ]
    options = parser.parse_args(spaced)
    if (options.integrand is None) == (options.file is None):
        parser.error("give either an integrand or --file")
    if (options.start is None) != (options.stop is None):
        parser.error("give both --from and --to")
    if options.principal_value and options.start is None:
        parser.error("--principal-value needs --from and --to")
    if options.jobs < 1:
        parser.error("--jobs must be at least 1")
    return options


def _records(options: argparse.Namespace, lines: Iterable[tuple[int | None, str]]) -> Iterator[Any]:
    # Nothing that the imports make is garbage, and looking for some takes a tenth of their time.
    gc.disable()
    start()
    from .records import record

    gc.freeze()
    gc.enable()
    work = partial(record, options)
    if options.jobs == 1:
        yield from map(work, lines)
        return
    context = multiprocessing.get_context("fork")
    with context.Pool(options.jobs, _leave_signals_to_parent) as pool:
        yield from pool.imap(work, lines)


def _leave_signals_to_parent() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # A handler in Python would not run in a worker that has just begun to wait for a lock, and
    # the pool would wait for that worker for ever.
    signal.signal(signal.SIGTERM, signal.SIG_DFL)


def _run(options: argparse.Namespace) -> int:
    lines: Iterable[tuple[int | None, str]] = [(None, (options.integrand or "").strip())]
    if options.file == "-":
        lines = integrand_lines(cast(io.BufferedReader, os.fdopen(os.dup(0), "rb")))
    elif options.file is not None:
        lines = integrand_lines(open(options.file, "rb"))
    statuses = set()
    for record in _records(options, lines):
        statuses.add(record["status"])
        if options.json:
            print(json.dumps(record), flush=True)
        elif record["status"] == "answer":
            print(record.get("steps") or record["latex" if options.latex else "text"], flush=True)
        if record["status"] != "answer":
            place = f"line {record['line']}: " if record["line"] else ""
            print(f"trager-sage: {place}{record['error']}", file=sys.stderr, flush=True)
    if not statuses:
        source = "the standard input" if options.file == "-" else options.file
        print(f"trager-sage: {source} has no integrand", file=sys.stderr)
        return 0
    return [code for status, code in EXIT_CODES.items() if status in statuses][-1]


def main() -> int:
    """Run the command, and return its exit code."""
    options = _options(sys.argv[1:])
    try:
        return _run(options)
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
        return 1
    except OSError as error:
        print(f"trager-sage: {error}", file=sys.stderr)
        return 2
    except ModuleNotFoundError as error:
        advice = 'use the pip of its Python, or `pip install "trager-sage[passagemath]"`'
        print(f"trager-sage: {error}; for SageMath, {advice}", file=sys.stderr)
        return 1
