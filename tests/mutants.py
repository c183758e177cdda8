"""Mutation testing of the lower layers: ``mutants.py COUNT [SEED]``.

Each mutant changes one operator or constant. It runs in a fork of a process that has Sage loaded,
since starting Sage takes longer than most mutants live.
"""

import ast
import os
import signal
import sys
from concurrent.futures import ProcessPoolExecutor
from importlib.machinery import SourceFileLoader
from multiprocessing import get_context
from pathlib import Path
from random import Random

import pytest
import sage.all  # noqa: F401

ROOT = Path(__file__).resolve().parent.parent
LAYERS = ["constants", "curves", "jacobian", "integration"]
OTHER_TESTS = ["papers", "function_fields/test_theorems.py", "reading", "writing"]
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


def run_tests(path, module):
    def get_code(loader, name, original=SourceFileLoader.get_code):
        return compile(module, path, "exec") if loader.path == str(path) else original(loader, name)

    SourceFileLoader.get_code = get_code
    os.setpgid(0, 0)
    for stream in (1, 2):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
    from hypothesis import Phase, settings

    settings.register_profile("default", phases=[Phase.explicit, Phase.generate])
    settings.load_profile("default")
    folders = [*sorted(LAYERS, key=lambda layer: layer != path.parent.name), *OTHER_TESTS]
    return pytest.main(
        [
            "-xq",
            "-pno:cacheprovider",
            "-k",
            "not until_the_first_kind",
            *(str(ROOT / "tests" / f) for f in folders),
        ],
        [Clock()],
    )


class Clock:
    """Ends a test that a mutant has made endless."""

    def pytest_runtest_setup(self):
        signal.setitimer(signal.ITIMER_PROF, 15)


def survives(mutant):
    """Return the description of a mutant if the tests pass with it."""
    path, index = mutant
    module = ast.parse(path.read_text())
    node = sites(module)[index]
    before = ast.unparse(node)
    if index >= 0:
        mutate(node)
    if not (child := os.fork()):
        try:
            signal.setitimer(signal.ITIMER_PROF, 15)
            os._exit(run_tests(path, module))
        finally:
            os._exit(1)
    if os.waitpid(child, 0)[1] == 0:
        return f"{path.relative_to(ROOT)}:{node.lineno}: {before[:70]} -> {ast.unparse(node)[:70]}"
    return None


def main(count, seed=0):
    paths = [p for layer in LAYERS for p in sorted((ROOT / "trager_sage" / layer).glob("*.py"))]
    mutants = [
        (path, index)
        for path in paths
        for index, node in enumerate(sites(ast.parse(path.read_text())))
        if mutate(node)
    ]
    if not survives((mutants[0][0], -1)):
        sys.exit("The tests fail without any mutant.")
    jobs, killed = int(os.environ.get("JOBS", os.cpu_count())), count
    with ProcessPoolExecutor(jobs, get_context("fork")) as pool:
        for survivor in filter(None, pool.map(survives, Random(seed).sample(mutants, count))):
            killed -= 1
            print(survivor, flush=True)
    print(f"{killed} of {count} mutants killed, in a sample of {len(mutants)}")
    return killed < 0.85 * count


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
