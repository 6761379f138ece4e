"""z3py's names. With ORACLE=z3 these run against z3py itself, which is how their expectations are checked."""

import importlib
import itertools
import operator
import os
from fractions import Fraction

import pytest

z = importlib.import_module(os.environ.get("ORACLE", "rdt_cdcl"))
x, y = z.Ints("x y")
p, q = z.Bools("p q")
r = z.Real("r")


def model_of(*formulas):
    solver = z.Solver()
    solver.add(*formulas)
    assert solver.check() == z.sat
    return solver.model()


def is_valid(claim):
    return z.Solver().check(z.Not(claim)) == z.unsat


def test_expressions_print_as_they_were_written():
    a, b = z.BitVecs("a b", 8)
    memory = z.Array("m", z.IntSort(), z.IntSort())
    for expr, text in [
        (x - (y - 1) * 2, "x - (y - 1)*2"),
        (-(x + y) >= x / 2 % 3, "-(x + y) >= (x/2)%3"),
        ((x < y) == p, "(x < y) == p"),
        (z.Implies(p & ~q, z.Distinct(x, y, 1)), "Implies(And(p, Not(q)), Distinct(x, y, 1))"),
        (x + 0.5 != r, "ToReal(x) + 1/2 != r"),
        (p + x, "If(p, 1, 0) + x"),
        (p * x, "If(p, x, 0)"),
        (z.ULT(a & b | ~a, z.ZeroExt(4, z.Extract(3, 0, a))), "ULT(a & b | ~a, ZeroExt(4, Extract(3, 0, a)))"),
        (z.Store(memory, 1, 2)[x], "Store(m, 1, 2)[x]"),
        (z.ForAll([x, y], z.Exists(r, x > y)), "ForAll([x, y], Exists(r, x > y))"),
        (z.ArraySort(z.IntSort(), a.sort()), "Array(Int, BitVec(8))"),
    ]:
        assert str(expr) == text


def test_numbers():
    model = model_of(x == -7, 3 * r == 1, y == 10**30)
    assert [model.eval(it).as_long() for it in (x / 2, x % 2, z.Abs(x), z.Sum(x, 1, 2), y)] == [-4, 1, 7, -4, 10**30]
    assert model[r].as_fraction() == Fraction(1, 3)
    assert (model[r].as_decimal(3), z.Q(-1, 2).as_decimal(3), z.RealVal("2.0").as_decimal(3)) == ("0.333?", "-0.5", "2")
    assert z.is_true(model.eval(z.And(z.ToInt(r) == 0, z.Not(z.IsInt(r)), z.Product(x, 2) == -14)))
    assert z.Sum([]) == 0


def test_inspection():
    f = z.Function("f", z.IntSort(), z.BoolSort(), z.RealSort())
    formula = f(x - 1, p) >= 2
    call = formula.arg(0)
    assert z.is_ge(formula) and formula.decl().kind() == z.Z3_OP_GE and formula.decl().name() == ">="
    assert call.decl() == f and call.decl().kind() == z.Z3_OP_UNINTERPRETED and call.sort() == z.RealSort()
    assert z.is_sub(call.arg(0)) and (-x).decl().kind() == z.Z3_OP_UMINUS and z.is_rational_value(formula.arg(1))
    assert (f.arity(), f.domain(1), [str(it) for it in call.children()]) == (2, z.BoolSort(), ["x - 1", "p"])
    assert z.eq(formula.decl()(*formula.children()), formula) and (x + y).decl() == (y + 1).decl()
    assert z.is_const(x) and z.is_const(z.IntVal(1)) and not z.is_const(call) and not z.is_expr(1)
    assert {x + 1: "found"}[z.Int("x") + 1] == "found" and x in [y, x] and (x + 1).get_id() == (x + 1).get_id()
    with pytest.raises(z.Z3Exception):
        bool(x > 1)


def test_quantifiers_show_their_variables_by_index():
    f = z.Function("f", z.IntSort(), z.IntSort())
    outer = z.ForAll([x, y], z.Exists(r, f(x) > f(y)), patterns=[z.MultiPattern(f(x), f(y))])
    assert (outer.is_forall(), outer.num_vars(), outer.var_name(1), outer.num_patterns()) == (True, 2, "y", 1)
    assert str(outer.body().body()) == "f(Var(2)) > f(Var(1))" and z.get_var_index(outer.pattern(0).arg(0).arg(0)) == 1
    assert str(z.substitute_vars(z.ForAll([x, y], x > y).body(), z.IntVal(1), z.IntVal(2))) == "2 > 1"
    assert is_valid(z.substitute(z.Exists(x, x > y), (y, x)))


def test_substitute_and_simplify():
    f = z.Function("f", z.IntSort(), z.IntSort())
    assert str(z.substitute(x - y, (x, y), (y, x))) == str(z.substitute(x - y, [(x, y), (y, x)])) == "y - x"
    assert z.simplify(z.substitute_funs(f(f(1)), (f, z.Var(0, z.IntSort()) + 2))).as_long() == 5
    assert z.simplify(z.If(z.IntVal(1) < 2, x + 0, y)).eq(x) and z.is_false(z.simplify(z.And(p, z.Not(p))))


def test_models():
    f, unused = z.Function("f", z.IntSort(), z.IntSort()), z.Int("unused")
    solver = z.Solver()
    solver.push()
    solver.add(f(1) == 3, f(2) == 4, x == 5)
    assert solver.check() == z.sat
    solver.add(x == 6)
    model = solver.model()
    assert solver.check() == z.unsat
    assert sorted(decl.name() for decl in model) == ["f", "x"] and len(model) == 2 and model[unused] is None
    table = {entry[0].as_long(): entry[1] for entry in model[f].as_list()[:-1]}
    assert [table.get(point, model[f].else_value()).as_long() for point in (1, 2)] == [3, 4]
    assert is_valid(model.eval(unused + x) == unused + 5)
    assert model.eval(unused + x, model_completion=True).as_long() == 5
    assert "(define-fun x () Int\n  5)" in model.sexpr()
    with pytest.raises(z.Z3Exception):
        solver.model()


def test_uninterpreted_sorts():
    person = z.DeclareSort("Person")
    a, b, c = z.Consts("a b c", person)
    model = model_of(a != b, z.ForAll(c, z.Or(c == a, c == b)))
    assert len(model.get_universe(person)) == 2 and model.sorts() == [person] and not model[a].eq(model[b])


def test_scopes_cores_and_consequences():
    solver = z.Solver()
    solver.set("core.minimize", True, timeout=60_000)
    solver.assert_and_track(x > 0, "positive")
    solver.push()
    solver.push()
    solver.assert_and_track(x < 0, q)
    assert solver.check(p) == z.unsat and sorted(map(str, solver.unsat_core())) == ["positive", "q"]
    solver.pop(2)
    assert (solver.num_scopes(), str(solver), solver.check()) == (0, "[Implies(positive, x > 0)]", z.sat)
    solver.reset()
    solver.add(z.Implies(p, z.Not(q)))
    assert str(solver.consequences([p], [q])) == "(sat, [Implies(p, Not(q))])"


def test_datatypes():
    tree, forest = z.Datatype("Tree"), z.Datatype("Forest")
    tree.declare("node", ("label", z.IntSort()), ("below", forest))
    forest.declare("none")
    forest.declare("grow", ("first", tree), ("others", forest))
    tree, forest = z.CreateDatatypes(tree, forest)
    count, trees, t = z.RecFunction("count", forest, z.IntSort()), z.Const("trees", forest), z.Const("t", tree)
    z.RecAddDefinition(count, trees, z.If(forest.is_none(trees), 0, 1 + count(forest.others(trees))))
    model = model_of(t == tree.node(7, forest.grow(tree.node(x, forest.none), forest.none)), x == count(tree.below(t)))
    assert str(model[t]) == "node(7, grow(node(1, none), none))" and model[t].decl() == tree.constructor(0)
    assert model.eval(t.update_field(tree.label, z.IntVal(2))).arg(0).as_long() == 2
    assert (forest.num_constructors(), forest.accessor(1, 1).name(), str(forest.recognizer(1)(trees))) == (
        2, "others", "is(grow, trees)",
    )  # fmt: skip
    _, (low, high) = z.EnumSort("Level", ["low", "high"])
    pair, make, (left, _) = z.TupleSort("Pair", [low.sort(), z.BoolSort()])
    assert is_valid(left(make(low, p)) != high) and z.Solver().check(z.Distinct(z.Consts("a b c d e", pair))) == z.unsat


def test_arrays_and_sets():
    a, f = z.Array("a", z.IntSort(), z.IntSort()), z.Function("f", z.IntSort(), z.IntSort())
    s, t = z.Consts("s t", z.SetSort(z.IntSort()))
    assert is_valid(z.Map(f, z.Store(a, x, 1))[x] == f(z.Select(z.K(z.IntSort(), 1), y)))
    assert is_valid(z.SetDifference(s, t) == z.SetIntersect(s, z.SetComplement(t)))
    assert is_valid(z.And(z.IsSubset(z.SetDel(s, 1), z.SetUnion(s, t)), z.IsMember(x, z.SetAdd(s, x))))
    model = model_of(a[1] == 2, a[2] == 3)
    assert z.simplify(model[a][2]).as_long() == 3


def test_words_agree_with_python():
    def signed(word):
        return word - 8 * (word > 3)

    for i, j in itertools.product(range(8), repeat=2):
        a, b, (m, n) = z.BitVecVal(i, 3), z.BitVecVal(j, 3), (signed(i), signed(j))
        words = [
            (op(a, j), op(i, j)) for op in (operator.add, operator.sub, operator.mul, operator.xor, operator.lshift)
        ]
        words += [(a >> b, m >> j), (z.LShR(a, b), i >> j), (z.RotateLeft(a, j), i * 9 << j % 3 >> 3)]
        words += [(z.UDiv(a, b), i // j), (a / b, int(m / n)), (a % b, m % n)] if j else []
        assert [z.simplify(word).as_long() for word, _ in words] == [value % 8 for _, value in words]
        tests = [
            (a < b, m < n), (z.UGE(a, b), i >= j),
            (z.BV2Int(a, True) == m, True), (z.Int2BV(z.IntVal(m), 3) == a, True),
            (z.BVAddNoOverflow(a, b, True), m + n < 4), (z.BVAddNoUnderflow(a, b), m + n >= -4),
            (z.BVSubNoOverflow(a, b), m - n < 4), (z.BVSubNoUnderflow(a, b, True), m - n >= -4),
            (z.BVMulNoOverflow(a, b, True), m * n < 4), (z.BVMulNoUnderflow(a, b), m * n >= -4),
            (z.BVAddNoOverflow(a, b, False), i + j < 8), (z.BVMulNoOverflow(a, b, False), i * j < 8),
        ]  # fmt: skip
        assert [z.is_true(z.simplify(test)) for test, _ in tests] == [value for _, value in tests]
        assert a.as_signed_long() == m


def test_counting():
    votes = z.BoolVector("v", 3)
    assert is_valid(z.And(z.AtMost(*votes, 1), z.AtLeast(*votes, 1)) == z.PbEq([(it, 1) for it in votes], 1))
    assert is_valid(z.PbLe([(p, 3), (q, 2)], 2) == z.Not(p)) and is_valid(z.PbGe([(p, 3), (q, 2)], 4) == z.And(p, q))


def test_optimize():
    word, optimize = z.BitVec("w", 4), z.Optimize()
    optimize.add(x + y <= 10, y >= 3, word != 15)
    largest, widest = optimize.maximize(x), optimize.maximize(word)
    unhappy = optimize.add_soft(y == 5, 2)
    assert optimize.check() == z.sat
    assert [it.value().as_long() for it in (largest, widest, unhappy)] == [7, 14, 2] and optimize.model()[y] == 3

    optimize = z.Optimize()
    optimize.set(priority="box")
    optimize.add(r < 1)
    near, far = optimize.maximize(r), optimize.minimize(x)
    assert optimize.check() == z.sat and (str(near.value()), str(far.value())) == ("1 + -1*epsilon", "-1*oo")


def test_pareto_front():
    optimize, front = z.Optimize(), []
    optimize.set(priority="pareto")
    optimize.add(x >= 0, y >= 0, x + y <= 2)
    first, second = optimize.maximize(x), optimize.maximize(y)
    while optimize.check() == z.sat:
        front.append((first.value().as_long(), second.value().as_long()))
    assert sorted(front) == [(0, 2), (1, 1), (2, 0)]


def test_text(tmp_path):
    solver, other = z.Solver(), z.Solver()
    solver.add(x > 3, x < 5, z.String("s") == "é")
    (tmp_path / "problem.smt2").write_text(solver.to_smt2())
    other.from_file(str(tmp_path / "problem.smt2"))
    assert other.check() == z.sat and other.model()[x] == 4 and other.model()[z.String("s")].as_string() == "é"
    assert is_valid(z.parse_smt2_string("(assert (> x 1))", decls={"x": x})[0] == (x >= 2))


def test_solve_and_prove(capsys):
    z.solve(x > 1, x < 3)
    z.solve(x != x)
    z.prove(z.Or(p, z.Not(p)))
    z.prove(x != 4)
    assert capsys.readouterr().out == "[x = 2]\nno solution\nproved\ncounterexample\n[x = 4]\n"


def test_mistakes_raise():
    f = z.Function("f", z.IntSort(), z.IntSort())
    for mistake in [
        lambda: z.And(x, p), lambda: f(1, 2), lambda: f(r), lambda: z.BitVec("a", 8) + z.BitVec("b", 4),
        lambda: z.Solver().add(x), lambda: z.Solver().pop(), lambda: z.Solver().model(),
        lambda: z.Solver().from_string("(assert (> nobody 1))"),
    ]:  # fmt: skip
        with pytest.raises(z.Z3Exception):
            mistake()


def test_a_model_has_the_constants_of_objectives():
    optimize, word = z.Optimize(), z.BitVec("word", 3)
    optimize.add_soft(p)
    optimize.add_soft(z.Not(q))
    optimize.maximize(word)
    assert optimize.check() == z.sat
    model = optimize.model()
    assert z.is_true(model[p]) and z.is_false(model.eval(q)) and model[word].as_long() == 7


def test_substitution_keeps_quantifiers_apart():
    f = z.Function("f", z.IntSort(), z.BoolSort())
    has_greater = z.ForAll(y, z.Exists(x, x > y)).body()
    model_of(z.substitute_funs(z.ForAll(x, f(x)), (f, has_greater)))
    nested = z.substitute(z.ForAll(x, z.Or(x > 0, p)), (p, z.Exists(x, x > 5)))
    assert is_valid(z.substitute_vars(nested.body(), z.IntVal(0)))


def test_texts_share_a_special_relation():
    solver = z.Solver()
    solver.from_string("(declare-sort U 0) (declare-const a U) (declare-const b U) (assert (distinct a b))")
    solver.from_string("(assert ((_ partial-order 0) a b))")
    solver.from_string("(assert ((_ partial-order 0) b a))")
    assert solver.check() == z.unsat


def test_a_plain_string_has_the_escapes_of_a_literal():
    s = z.String("s")
    text = model_of(s == "λ")[s].as_string()
    assert z.Solver().check(s == "λ", s != text) == z.unsat


def test_abs_of_a_word():
    assert z.simplify(z.Abs(z.BitVecVal(-3, 4))).as_long() == 3
