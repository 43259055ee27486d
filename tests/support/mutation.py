"""Mutation testing of `parassist/incident`, as a pytest plugin. It needs `fork`, and is not in CI.

    RANDOM_FIRES=1:13 python -m pytest -n0 -p tests.support.mutation tests/incident tests/guidelines

Each mutant changes one operator, constant or statement in one function. A forked copy of pytest
swaps that function's code and runs the tests that reach the line, until one fails. That takes a
fraction of a second, where starting pytest afresh would take several. MUTATE=TEXT keeps to the
files whose path has that text.
"""

import ast
import gc
import os
import signal
import sys
import time
from collections import defaultdict
from functools import partial
from pathlib import Path
from types import CodeType, FunctionType

from _pytest.runner import runtestprotocol

from parassist import incident

FOLDER = Path(incident.__file__).parent
TIME_LIMIT = 10  # Seconds for one test. A mutant that hangs is caught.

_PAIRS = [
    (ast.Lt, ast.GtE), (ast.Gt, ast.LtE), (ast.Eq, ast.NotEq), (ast.Is, ast.IsNot),
    (ast.In, ast.NotIn), (ast.And, ast.Or), (ast.Add, ast.Sub), (ast.Mult, ast.Div),
]  # fmt: skip
_OPPOSITES = dict(_PAIRS) | {second: first for first, second in _PAIRS}
_NAMES = {"min": "max", "max": "min", "any": "all", "all": "any"}


def changes(node):
    """Each thing that could stand in the node's place."""
    match node:
        case ast.Compare(ops=[op]) if type(op) in _OPPOSITES:
            yield ast.Compare(node.left, [_OPPOSITES[type(op)]()], node.comparators)
        case ast.BoolOp(values=values):  # Without one of its conditions.
            for index in range(len(values)):
                rest = values[:index] + values[index + 1 :]
                yield ast.BoolOp(node.op, rest) if rest[1:] else rest[0]
        case ast.BinOp(op=op) if type(op) in _OPPOSITES:
            yield ast.BinOp(node.left, _OPPOSITES[type(op)](), node.right)
        case ast.UnaryOp(op=ast.Not()):
            yield node.operand
        case ast.IfExp():
            yield from (node.body, node.orelse)
        case ast.Name(id=name) if name in _NAMES:
            yield ast.Name(_NAMES[name], ast.Load())
        case ast.Constant(value=bool(value)):
            yield ast.Constant(not value)
        case ast.Expr(value=ast.Call() | ast.Yield()) | ast.AugAssign() | ast.Raise():
            yield ast.Pass()


class _Swap(ast.NodeTransformer):
    def __init__(self, old, new):
        self.old, self.new = old, ast.copy_location(new, old)

    def visit(self, node):
        return self.new if node is self.old else self.generic_visit(node)


def mutants(path):
    tree = ast.parse(path.read_text())
    scopes = [tree, *(node for node in tree.body if isinstance(node, ast.ClassDef))]
    functions = (x for scope in scopes for x in scope.body if isinstance(x, ast.FunctionDef))
    for function in functions:
        for node in (node for statement in function.body for node in ast.walk(statement)):
            for change in changes(node):
                yield tree, node, change


def _codes(code):
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield constant
            yield from _codes(constant)


def _install(path, functions, tree, node, change):
    mutated = ast.fix_missing_locations(_Swap(node, change).visit(tree))
    codes = {code.co_qualname: code for code in _codes(compile(mutated, str(path), "exec"))}
    for function in functions:
        function.__code__ = codes[function.__code__.co_qualname]


def _passes(item):
    return all(report.passed for report in runtestprotocol(item, log=False, nextitem=None))


def _tests_by_line(items):
    """For each line of the package, the tests that reach it, the quickest first."""
    reached, costs = defaultdict(set), {}

    def trace(frame, event, _):
        if frame.f_code.co_filename.startswith(str(FOLDER)):
            reached[frame.f_code.co_filename, frame.f_lineno].add(item)
            return trace
        return None

    for item in items:
        began = time.process_time()
        sys.settrace(trace)
        assert _passes(item), f"{item.nodeid} fails with no mutant"
        sys.settrace(None)
        costs[item] = time.process_time() - began
    return {line: sorted(tests, key=costs.get) for line, tests in reached.items()}


def _survives(install, tests):
    if child := os.fork():
        return os.waitpid(child, 0)[1] == 0
    try:
        install()
        for item in tests:
            signal.alarm(TIME_LIMIT)
            if not _passes(item):
                os._exit(1)
        os._exit(0)
    finally:
        os._exit(1)


def pytest_runtestloop(session):
    say = session.config.get_terminal_writer().line
    by_line, total, caught = _tests_by_line(session.items), 0, 0
    everything = [x for x in gc.get_objects() if isinstance(x, FunctionType)]
    gc.freeze()
    for path in sorted(x for x in FOLDER.rglob("*.py") if os.environ.get("MUTATE", "") in str(x)):
        own = [x for x in everything if x.__code__.co_filename == str(path)]
        functions = [x for x in own if "<" not in x.__code__.co_qualname]
        for mutant in mutants(path):
            _, node, change = mutant
            lines = range(node.lineno, node.end_lineno + 1)
            tests = dict.fromkeys(x for n in lines for x in by_line.get((str(path), n), ()))
            total += 1
            if _survives(partial(_install, path, functions, *mutant), tests):
                was, now = (ast.unparse(each)[:110] for each in (node, change))
                say(f"{path.relative_to(FOLDER)}:{node.lineno}: {was}  ->  {now}")
            else:
                caught += 1
    say(f"{caught} of {total} mutants were caught.")
    return True
