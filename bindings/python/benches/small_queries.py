"""Builds and checks many small queries with this package and with z3py, in one run, and prints the ratio of the times.

Usage: python small_queries.py [COUNT]. It needs the package z3-solver.
"""

import random
import sys
import time
from typing import Any

import z3

import rdt_cdcl


def answers(api: Any, count: int, is_incremental: bool) -> list[str]:
    stack = api.Datatype(f"Stack{is_incremental}")
    stack.declare("empty")
    stack.declare("push", ("top", api.IntSort()), ("rest", stack))
    stack, dice, shared, found = stack.create(), random.Random(1), api.Solver(), []
    for _ in range(count):
        (x, y), (a, b) = api.Ints("x y"), api.Consts("a b", stack)
        solver = shared if is_incremental else api.Solver()
        if is_incremental:
            solver.push()
        solver.add(a == stack.push(x + dice.randrange(5), b), api.Or(stack.is_empty(b), stack.top(b) > y))
        solver.add(x + 2 * y == dice.randrange(20), x > dice.randrange(10), y >= 0, stack.top(a) < dice.randrange(20))
        found.append(str(solver.check()))
        if found[-1] == "sat":
            assert solver.model()[x].as_long() >= 0
        if is_incremental:
            solver.pop()
    return found


def main() -> None:
    count = int(sys.argv[1]) if sys.argv[1:] else 10_000
    for label, is_incremental in (("a new solver for each", False), ("push and pop", True)):
        results, seconds = [], []
        for api in (rdt_cdcl, z3):
            start = time.process_time()
            results.append(answers(api, count, is_incremental))
            seconds.append(time.process_time() - start)
        assert results[0] == results[1], "the answers differ"
        print(f"{label}: {seconds[0]:.2f} s, z3py {seconds[1]:.2f} s, ratio {seconds[0] / seconds[1]:.2f}")


if __name__ == "__main__":
    main()
