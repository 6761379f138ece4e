"""Solves one hard problem on a Dask cluster. This needs the extra `dask`, and this package on every worker.

A task gets a cube, a list of formulas, and decides the problem under it. If its time runs out it splits the cube, and
the parts become tasks. The parts of a cube cover it, so the problem is `unsat` once no cube is left open. A task is a
function of its arguments alone, so one that is lost with its worker can simply be run again. A worker's model counts
only after the caller's process has found a model of the problem with the same values.
"""

from __future__ import annotations

import contextlib
import threading
import time
import uuid
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any

from . import _wire
from ._models import ModelRef
from ._native import Expr, Function, Z3Exception
from ._solvers import CheckSatResult, Solver, sat, unknown, unsat
from ._terms import wrap

try:
    import distributed
except ImportError as error:
    raise ImportError("rdt_cdcl.cluster needs Dask: pip install 'rdt-cdcl[dask]'") from error

__all__ = ["Result", "solve"]

_PARTS = 4
"""The most parts that a slow cube is split into."""
_GROWTH = 1.5
"""How much more time a part gets than its cube had, so that splitting cannot go on for ever."""
_MAX_LOSSES = 3
"""How often Dask may give a task up, each time after several lost workers, before it is taken to kill them."""


@dataclass(frozen=True)
class Result:
    """What `solve` has found."""

    answer: CheckSatResult
    model: ModelRef | None = None
    reason_unknown: str = ""
    counts: Counter[str] = field(default_factory=Counter)
    """How many tasks ended in each way: `sat`, `unsat`, `unknown`, `split`, `slow` (and not to be split) or `lost`."""


@dataclass(frozen=True)
class _Problem:
    packed: _wire.Packed
    """The formulas, then a term for each symbol that the caller wants the values of."""
    formula_count: int
    settings: dict[str, object]
    done: str
    """The name of the event that ends all tasks."""


@dataclass(frozen=True)
class _Task:
    cube: _wire.Packed
    seconds: float | None
    """None for the task that keeps the whole problem, and is never split."""
    parts: int
    is_split_at_once: bool = False
    losses: int = 0


def _symbols(solver: Solver) -> list[Function]:
    return [it for it in solver._solver.script()[0] if it.kind in ("declared", "fresh")]


def _sample(function: Function) -> Expr:
    return function.apply([Function("fresh", "x", [], sort).apply([]) for sort in function.domain])


def _pack_values(model: ModelRef, symbols: list[Expr]) -> tuple[list[int], _wire.Packed]:
    """The number of points of each symbol, and then their arguments and results in one row."""
    counts, row = [], []
    for symbol in symbols:
        entries, otherwise = model._model.table(symbol.detail)
        points = entries if symbol.arity else [([], otherwise)]
        counts.append(len(points))
        row += [value for arguments, result in points for value in (*arguments, result)]
    return counts, _wire.pack(row)


def _equations(symbols: list[Function], values: tuple[list[int], _wire.Packed]) -> list[Any]:
    row, equations = iter(_wire.unpack(values[1])), []
    for symbol, count in zip(symbols, values[0], strict=True):
        for _ in range(count):
            point = symbol.apply([next(row) for _ in symbol.domain])
            equations.append(wrap(Expr.apply("=", [point, next(row)])))
    return equations


def _check(solver: Solver, seconds: float | None, symbols: list[Expr]) -> tuple[str, Any] | None:
    """Nothing if the time runs out."""
    solver.set(timeout=0 if seconds is None else max(1, round(seconds * 1000)))
    answer = solver.check()
    if answer == sat:
        return "sat", _pack_values(solver.model(), symbols)
    return None if solver.reason_unknown() == "timeout" else (str(answer), solver.reason_unknown())


def _decide(solver: Solver, task: _Task, cube: list[Expr], symbols: list[Expr]) -> tuple[str, Any]:
    if not task.is_split_at_once and (outcome := _check(solver, task.seconds, symbols)):
        return outcome
    # A split is bounded by counts of conflicts. A time limit would throw away all that it has done.
    solver.set(timeout=0)
    start, parts = time.monotonic(), []
    with contextlib.suppress(Z3Exception):
        parts = solver._solver.cubes(task.parts)
    if len(parts) > 1:
        return "split", [_wire.pack(cube + part) for part in parts]
    # Most likely the searches of the split have decided the cube, so as much time again will do.
    return _check(solver, 2 * (time.monotonic() - start), symbols) or ("slow", [task.cube])


def _run(problem: _Problem, task: _Task) -> tuple[str, Any]:
    """On a worker. Dask cannot stop a task that is running, so a thread watches for the end."""
    everything, cube, solver = _wire.unpack(problem.packed), _wire.unpack(task.cube), Solver()
    solver.set(**problem.settings)
    solver.add(map(wrap, everything[: problem.formula_count] + cube))
    done, has_ended = distributed.Event(problem.done, client=distributed.get_client()), threading.Event()

    def watch() -> None:
        is_done = False
        while not has_ended.wait(0.2):
            # A connection that is lost may come back.
            with contextlib.suppress(OSError):
                is_done = is_done or done.is_set()
            if is_done:
                solver.interrupt()

    threading.Thread(target=watch, daemon=True).start()
    try:
        return _decide(solver, task, cube, everything[problem.formula_count :])
    finally:
        has_ended.set()


def _keep(problem: _Problem) -> _Problem:
    return problem


class _Search:
    """The open tasks."""

    def __init__(self, client: Any, problem: _Problem) -> None:
        self.client, self.name = client, problem.done
        # Unlike scattered data, the result of a task can be had again when its worker is lost.
        self.problem = client.submit(_keep, problem, key=f"problem-{self.name}")
        self.tasks: dict[Any, _Task] = {}
        self.counts: Counter[str] = Counter()
        self.doubt = ""

    def submit(self, task: _Task) -> None:
        priority = 1 if task.seconds is None else 0
        future = self.client.submit(_run, self.problem, task, key=f"cube-{uuid.uuid4().hex}", priority=priority)
        self.tasks[future] = task

    def outcome(self, future: Any) -> tuple[str, Any]:
        try:
            outcome: tuple[str, Any] = future.result()
        except distributed.KilledWorker:
            return "lost", "a task has ended its worker again and again"
        return outcome

    def run(self, deadline: float | None) -> tuple[CheckSatResult, Any]:
        """The answer, with the values or the reason."""
        while self.tasks:
            try:
                left = None if deadline is None else max(deadline - time.monotonic(), 0.001)
                finished = distributed.wait(list(self.tasks), timeout=left, return_when="FIRST_COMPLETED").done
            except distributed.TimeoutError:
                return unknown, "timeout"
            for future in finished:
                task, (kind, detail) = self.tasks.pop(future), self.outcome(future)
                self.counts[kind] += 1
                if kind == "sat":
                    return sat, detail
                if kind == "lost" and task.losses < _MAX_LOSSES:
                    self.submit(replace(task, losses=task.losses + 1))
                elif task.seconds is None:
                    if kind == "unsat":
                        return unsat, ""
                elif kind in ("split", "slow"):
                    parts = task.parts if kind == "slow" else _PARTS
                    for cube in detail:
                        self.submit(_Task(cube, task.seconds * (1 if task.is_split_at_once else _GROWTH), parts))
                elif kind != "unsat":
                    self.doubt = detail
            if not self.doubt and all(task.seconds is None for task in self.tasks.values()):
                return unsat, ""
        return unknown, self.doubt

    def close(self) -> None:
        distributed.Event(self.name, client=self.client).set()
        self.client.cancel([*self.tasks, self.problem])


def solve(
    problem: Solver | Iterable[object],
    client: Any,
    *,
    cubes: int | None = None,
    seconds: float = 10.0,
    timeout: float | None = None,
    keep_whole: bool = True,
) -> Result:
    """Decides the assertions of a Solver, or a list of formulas, on the workers of a `distributed.Client`.

    The problem is first split into up to `cubes` tasks, by default two for each thread of the cluster. A task that has
    no answer after `seconds` is split again. With `keep_whole` and more than one thread, one task works on the whole
    problem meanwhile, since splitting does not always pay. After `timeout` seconds the answer is `unknown`.
    """
    deadline = None if timeout is None else time.monotonic() + timeout
    if seconds <= 0 or (cubes is not None and cubes < 1):
        raise Z3Exception("seconds and cubes must be positive")
    solver = problem.translate(None) if isinstance(problem, Solver) else Solver()
    if not isinstance(problem, Solver):
        solver.add(problem)
    formulas, symbols = solver._solver.script()[1], _symbols(solver)
    packed, threads = _wire.pack(formulas + [_sample(it) for it in symbols]), sum(client.nthreads().values())
    search = _Search(client, _Problem(packed, len(formulas), solver._settings, f"rdt-cdcl-{uuid.uuid4().hex}"))
    try:
        if keep_whole and threads > 1:
            search.submit(_Task(_wire.pack([]), None, 1))
        search.submit(_Task(_wire.pack([]), seconds, cubes or max(2 * threads, _PARTS), is_split_at_once=True))
        answer, detail = search.run(deadline)
    finally:
        search.close()
    if answer != sat:
        return Result(answer, None, detail, search.counts)
    solver.add(_equations(symbols, detail))
    solver.set(timeout=0 if deadline is None else max(1000, round((deadline - time.monotonic()) * 1000)))
    if solver.check() == sat:
        return Result(sat, solver.model(), "", search.counts)
    return Result(unknown, None, solver.reason_unknown() or "a worker's model could not be confirmed", search.counts)
