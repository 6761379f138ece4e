"""One problem on a local Dask cluster."""

import os
import pickle
import signal
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from problems import random_clauses

from rdt_cdcl import *
from rdt_cdcl import _wire

distributed = pytest.importorskip("distributed")
cluster = pytest.importorskip("rdt_cdcl.cluster")


@pytest.fixture(scope="module")
def client():
    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(**options) as local, distributed.Client(local) as client:
        yield client


def running(client):
    """The tasks that each worker's process is in."""
    states = client.run(lambda dask_worker: (os.getpid(), [str(it.key) for it in dask_worker.state.executing]))
    return {pid: keys for pid, keys in states.values() if any(key.startswith("cube") for key in keys)}


def wait_for(condition):
    deadline = time.monotonic() + 60
    while not (result := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return result


def mixed_problem():
    tree = Datatype("Tree")
    tree.declare("tip", ("bits", BitVecSort(4)))
    tree.declare("fork", ("below", ArraySort(BoolSort(), DatatypeSort("Tree"))))
    tree, thing = tree.create(), DeclareSort("Thing")
    (a, b), t, n, fresh = Consts("a b", thing), Const("t", tree), Int("n"), FreshInt()
    weight, twice = Function("weight", thing, IntSort()), RecFunction("twice", IntSort(), IntSort())
    RecAddDefinition(twice, n, n + n)
    return [
        tree.below(t)[True] == tree.tip(9), tree.is_fork(t), String("s") != "", Real("r") * 3 == 1,
        weight(a) == twice(fresh), weight(b) == 3, fresh == 2,
        AtMost(n > 0, n > 1, 0), ForAll(n, Exists(fresh, fresh > n)),
    ]  # fmt: skip


def test_formulas_cross_the_wire_unchanged():
    a = Array("a", IntSort(), BoolSort())
    formulas = [it.ast for it in [*mixed_problem()[:4], Map(Not(a[0]).decl(), a) == a]]
    assert _wire.unpack(pickle.loads(pickle.dumps(_wire.pack(formulas)))) == formulas


def test_a_model_comes_back_over_the_caller_s_own_expressions(client):
    formulas = mixed_problem()
    result = cluster.solve(formulas, client, keep_whole=False)
    assert result.answer == sat and all(result.model.value(formulas))


def test_a_slow_cube_is_split_into_parts_that_cover_it():
    solver, first = Solver(), Bool("bit__0")
    solver.add(*random_clauses(400, 5), first)
    kind, parts = cluster._decide(solver, cluster._Task(_wire.pack([first.ast]), 0.01, 2), [first.ast], [])
    cubes = [And([BoolRef(it) for it in _wire.unpack(part)]) for part in parts]
    assert (kind, len(cubes)) == ("split", 2) and Solver().check(Or(cubes) != first) == unsat


def test_one_satisfiable_cube_is_enough_and_ends_the_others(client, monkeypatch):
    """The first split is made by hand: one half has a model at once, and the other would take hours."""
    easy, submit = Bool("easy"), cluster._Search.submit

    def in_halves(search, task):
        for half in (Not(easy), easy) if task.seconds else ():
            submit(search, cluster._Task(_wire.pack([half.ast]), 3600, 2))

    monkeypatch.setattr(cluster._Search, "submit", in_halves)
    result = cluster.solve([Or(easy, clause) for clause in random_clauses(600, 5)], client, timeout=120)
    assert result.answer == sat and result.model.value(easy) and result.counts == {"sat": 1}
    wait_for(lambda: not running(client))


def test_the_time_limit_ends_all_tasks(client):
    solver = Solver()
    solver.add(random_clauses(600, 5))
    result = cluster.solve(solver, client, seconds=3600, timeout=1)
    assert (result.answer, result.reason_unknown) == (unknown, "timeout")
    wait_for(lambda: not running(client))


def test_a_cube_without_an_answer_makes_the_answer_unknown(client):
    solver = Solver()
    solver.set(max_conflicts=1)
    solver.add(random_clauses(250, 5))
    result = cluster.solve(solver, client, cubes=1)
    assert result.answer == unknown and "conflict" in result.reason_unknown


def test_a_lost_worker_loses_nothing(client):
    """It comes last, so that no test has to wait for the new worker."""
    with ThreadPoolExecutor() as pool:
        solving = pool.submit(cluster.solve, random_clauses(250, 5), client, cubes=2, seconds=5, keep_whole=False)
        os.kill(next(iter(wait_for(lambda: running(client)))), signal.SIGKILL)
        result = solving.result()
    assert result.answer == unsat and result.counts["split"] > 0 and result.counts["unsat"] > 1, result
