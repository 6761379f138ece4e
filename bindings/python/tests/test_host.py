"""The package as a guest in a Python process: threads, signals, depth, and the examples in the manual."""

import doctest
import re
import signal
import threading
import time
from pathlib import Path

import pytest
from problems import random_clauses

import rdt_cdcl
from rdt_cdcl import *


@pytest.fixture
def endless():
    solver = Solver()
    solver.set(timeout=60_000)
    solver.push()
    solver.add(random_clauses(600, 5))
    return solver


def test_other_threads_run_during_a_check_and_can_end_it(endless):
    answers = []
    checking = threading.Thread(target=lambda: answers.append(endless.check()))
    checking.start()
    with pytest.raises(Z3Exception, match="in the middle of another call"):
        while checking.is_alive():
            time.sleep(0.1)
            endless.statistics()
    endless.interrupt()
    checking.join()
    assert (answers, endless.reason_unknown()) == ([unknown], "interrupted")


@pytest.mark.parametrize("threads", [1, 2])
def test_ctrl_c_ends_a_check_and_leaves_the_solver_usable(endless, threads):
    endless.set(threads=threads)
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            threading.Timer(0.5, signal.raise_signal, [signal.SIGINT]).start()
            endless.check()
    finally:
        signal.signal(signal.SIGINT, before)
    assert endless.reason_unknown() != "timeout"
    endless.pop()
    assert endless.check() == sat


def test_limits_give_unknown(endless):
    endless.set(timeout=50)
    assert (endless.check(), endless.reason_unknown()) == (unknown, "timeout")
    with pytest.raises(Z3Exception, match="not available"):
        endless.model()


def test_deep_and_much_shared_expressions():
    deep = shared = p = Bool("p")
    for _ in range(10_000):
        deep = Not(deep)
    for _ in range(100):
        shared = And(shared, shared)
    assert str(deep).startswith("Not(Not(") and "..." in str(shared)
    assert is_true(simplify(substitute(And(deep, shared), (p, BoolVal(True)))))


def test_a_mistake_in_a_text_has_its_place_and_changes_nothing():
    solver = Solver()
    with pytest.raises(Z3Exception, match=":2:9: "):
        solver.from_string("(assert false)\n(assert nobody)")
    assert solver.check() == sat


def test_what_z3py_has_no_name_for():
    x, y = Ints("x y")
    bag, solver = Const("bag", builtin_sort("Bag", IntSort())), Solver()
    assert solver.check(apply_operator("bag.count", 3, bag) > apply_operator("bag.card", bag)) == unsat
    assert solver.check(eliminate_quantifiers(Exists(x, And(x > 0, x < y))) != (y > 1)) == unsat
    solver.add(x > 1, x < 1)
    assert solver.check() == unsat and solver.certificate().startswith("c @certificate")


def test_a_star_import_brings_no_helper():
    names = {}
    exec("from rdt_cdcl import *", names)
    assert not {"wrap", "cast", "Any", "Iterable", "math", "Expr"} & set(names)


def test_the_examples_of_the_manual_run():
    assert doctest.testmod(rdt_cdcl).failed == 0
    root = Path(__file__).parents[3]
    blocks = [
        it
        for page in ("README.md", "docs/python.md")
        for it in re.findall(r"```python\n(.*?)```", (root / page).read_text(), re.S)
    ]
    assert len(blocks) > 2
    for block in (it for it in blocks if "distributed" not in it):
        exec(block, vars(__import__("__main__")))
