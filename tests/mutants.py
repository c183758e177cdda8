"""Mutation testing of the lower layers or of the real line: ``mutants.py COUNT [SEED [line]]``.

Each mutant changes one operator or constant. The tests of its line run in a fork of a process that
has Sage loaded, since starting Sage takes longer than most mutants live.
"""

import ast
import os
import signal
import sys
from bisect import bisect
from concurrent.futures import ProcessPoolExecutor
from importlib.machinery import SourceFileLoader
from itertools import accumulate
from math import inf
from multiprocessing import get_context
from pathlib import Path
from random import Random

import coverage
import pytest
import sage.all  # noqa: F401
from hypothesis import Phase, settings

ROOT = Path(__file__).resolve().parent.parent
LAYERS = ["constants", "curves", "jacobian", "integration"]
OTHER_TESTS = ["papers", "function_fields/test_theorems.py", "reading", "writing"]
LINE_LAYERS = ["real", "definite"]
LINE_TESTS = ["transcendental/test_between_limits.py", "soak/test_ranges.py", "soak/test_sample.py"]
MOST_SECONDS = 6
"""The quickest tests of a line on the real line run for so long. Nearly all tests reach some."""
OPTIONS = ["-xq", "-pno:cacheprovider", "-k", "not until_the_first_kind"]
SWAPS = {
    ast.Add: ast.Sub,
    ast.Sub: ast.Add,
    ast.Mult: ast.Add,
    ast.Div: ast.Mult,
    ast.FloorDiv: ast.Mult,
    ast.Mod: ast.FloorDiv,
    ast.Pow: ast.Mult,
    ast.And: ast.Or,
    ast.Or: ast.And,
    ast.USub: ast.UAdd,
    ast.Lt: ast.LtE,
    ast.LtE: ast.Lt,
    ast.Gt: ast.GtE,
    ast.GtE: ast.Gt,
    ast.Eq: ast.NotEq,
    ast.NotEq: ast.Eq,
    ast.Is: ast.IsNot,
    ast.IsNot: ast.Is,
    ast.In: ast.NotIn,
    ast.NotIn: ast.In,
}


def mutate(node):
    """Change a node in place, and tell whether it was of a kind that can be changed."""
    if isinstance(node, ast.Compare):
        node.ops[0] = SWAPS[type(node.ops[0])]()
    elif type(getattr(node, "op", None)) in SWAPS:
        node.op = SWAPS[type(node.op)]()
    elif isinstance(node, ast.Constant) and type(node.value) is int:
        node.value += 1
    else:
        return False
    return True


def sites(module):
    """Return the nodes in the bodies of a module's functions."""
    functions = (node for node in ast.walk(module) if isinstance(node, ast.FunctionDef))
    return list(dict.fromkeys(n for f in functions for line in f.body for n in ast.walk(line)))


class Contexts:
    """Tells ``coverage`` which test runs."""

    def __init__(self, measure):
        self.measure, self.seconds = measure, {}

    def pytest_runtest_setup(self, item):
        self.measure.switch_context(item.nodeid)

    def pytest_runtest_logreport(self, report):
        self.seconds[report.nodeid] = self.seconds.get(report.nodeid, 0) + report.duration


def quickest(names, seconds, budget):
    ordered = sorted(filter(None, names), key=seconds.get)
    return ordered[: 1 + bisect(list(accumulate(map(seconds.get, ordered))), budget)]


def tests_by_line(names, budget):
    """Return the tests that run each line, the quickest first."""
    measure = coverage.Coverage(None, config_file=False, source=[str(ROOT / "trager_sage")])
    contexts, folders = Contexts(measure), [str(ROOT / "tests" / f) for f in names]
    with measure.collect():
        if pytest.main([*OPTIONS, *folders], [contexts]):
            sys.exit("The tests fail without any mutant.")
    data = measure.get_data()
    return {
        (path, line): quickest(tests, contexts.seconds, budget)
        for path in data.measured_files()
        for line, tests in data.contexts_by_lineno(path).items()
    }


class Selection:
    """Runs some tests in their order, and ends one that a mutant has made endless."""

    def __init__(self, names):
        self.names = names

    def pytest_collection_modifyitems(self, items):
        by_name = {item.nodeid: item for item in items}
        items[:] = [by_name[name] for name in self.names]

    def pytest_runtest_setup(self):
        signal.setitimer(signal.ITIMER_PROF, 10)


def run_tests(path, module, names):
    def get_code(loader, name, original=SourceFileLoader.get_code):
        return compile(module, path, "exec") if loader.path == str(path) else original(loader, name)

    SourceFileLoader.get_code = get_code
    for stream in (1, 2):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
    settings.register_profile("default", phases=[Phase.explicit, Phase.generate])
    settings.load_profile("default")
    files = {str(ROOT / name.partition("::")[0]) for name in names}
    return pytest.main([*OPTIONS, "--assert=plain", "--tb=no", *files], [Selection(names)])


def survives(mutant):
    """Return the description of a mutant if the tests that run its line pass with it."""
    path, index, names = mutant
    module = ast.parse(path.read_text())
    node = sites(module)[index]
    before = ast.unparse(node)
    mutate(node)
    if names and not (child := os.fork()):
        try:
            signal.setitimer(signal.ITIMER_PROF, 20)
            os._exit(run_tests(path, module, names))
        finally:
            os._exit(1)
    if not names or os.waitpid(child, 0)[1] == 0:
        return f"{path.relative_to(ROOT)}:{node.lineno}: {before[:70]} -> {ast.unparse(node)[:70]}"
    return None


def main(count, seed=0, part="lower"):
    count, seed, is_line = int(count), int(seed), part == "line"
    layers, others = (LINE_LAYERS, LINE_TESTS) if is_line else (LAYERS, OTHER_TESTS)
    paths = [p for layer in layers for p in sorted((ROOT / "trager_sage" / layer).glob("*.py"))]
    with ProcessPoolExecutor(1, get_context("fork")) as pool:
        tests = pool.submit(
            tests_by_line, layers + others, MOST_SECONDS if is_line else inf
        ).result()
    mutants = [
        (path, index, tests.get((str(path), node.lineno)))
        for path in paths
        for index, node in enumerate(sites(ast.parse(path.read_text())))
        if mutate(node)
    ]
    jobs, killed = int(os.environ.get("JOBS", os.cpu_count())), count
    with ProcessPoolExecutor(jobs, get_context("fork")) as pool:
        for survivor in filter(None, pool.map(survives, Random(seed).sample(mutants, count))):
            killed -= 1
            print(survivor, flush=True)
    print(f"{killed} of {count} mutants killed, in a sample of {len(mutants)}")
    return killed < 0.85 * count


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
