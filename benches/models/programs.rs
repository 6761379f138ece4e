//! Unrolled programs, and the search for one.

use super::script::{Problem, apply, stack};

/// Build an expression on a stack machine. Each operator that it has takes one step, and so does each second use of
/// an operand, which makes more steps than there are.
pub fn stack_program(steps: usize) -> Problem {
    let mut problem = Problem::new(false);
    problem.command("(declare-datatype Expr ((p) (q) (r) (plus (augend Expr) (addend Expr))))");
    problem.command("(declare-datatype Stack ((none) (on (top Expr) (below Stack))))");
    problem.command(
        "(define-fun runs ((s Stack) (t Stack)) Bool (and ((_ is on) s)
           (or (= t (below s)) (= t (on (top s) s))
               (let ((first (top s)) (second (top (below s))) (rest (below (below s)))) (and ((_ is on) (below s))
                 (or (= t (on second s)) (= t (on second (on first rest))) (= t (on (plus first second) rest))
                     (and ((_ is on) rest) (= t (on (top rest) s)))))))))",
    );
    problem.constants("s", steps + 1, "Stack");
    (0..steps).for_each(|time| problem.assert(format!("(runs s{time} s{})", time + 1)));
    let goal =
        (0..steps / 2 + 2).fold("p".into(), |sum: String, at| format!("(plus {} {sum})", ["q", "r", "p"][at % 3]));
    problem.assert(format!("(= s0 {})", stack(["p", "q", "r"].into_iter())));
    problem.assert(format!("(= s{steps} {})", stack([goal].into_iter())));
    problem
}

/// Insertion sort leaves no two neighbours out of order.
pub fn insertion_sort(length: usize) -> Problem {
    let mut problem = Problem::new(false);
    problem.command("(declare-datatype Stack ((none) (on (top Int) (below Stack))))");
    problem.command("(define-fun insert0 ((n Int) (s Stack)) Stack (on n s))");
    for depth in 1..length {
        problem.command(format!(
            "(define-fun insert{depth} ((n Int) (s Stack)) Stack
               (ite (and ((_ is on) s) (> n (top s))) (on (top s) (insert{} n (below s))) (on n s)))",
            depth - 1
        ));
    }
    problem.constants("n", length, "Int");
    problem.constants("s", length + 1, "Stack");
    problem.assert("(= s0 none)");
    (0..length).for_each(|at| problem.assert(format!("(= s{} (insert{at} n{at} s{at}))", at + 1)));
    let rests = std::iter::successors(Some(format!("s{length}")), |rest| Some(format!("(below {rest})")));
    problem.assert(apply("or", rests.take(length - 1).map(|rest| format!("(> (top {rest}) (top (below {rest})))"))));
    problem
}

/// Bubble sort, as a network of minima and maxima, does the same.
pub fn sorting_network(length: usize) -> Problem {
    let mut problem = Problem::new(false);
    problem.constants("n", length, "Int");
    let mut wires: Vec<String> = (0..length).map(|at| format!("n{at}")).collect();
    for (gate, at) in (1..length).rev().flat_map(|end| 0..end).enumerate() {
        let [a, b] = [wires[at].clone(), wires[at + 1].clone()];
        problem.command(format!("(define-fun low{gate} () Int (ite (<= {a} {b}) {a} {b}))"));
        problem.command(format!("(define-fun high{gate} () Int (ite (<= {a} {b}) {b} {a}))"));
        (wires[at], wires[at + 1]) = (format!("low{gate}"), format!("high{gate}"));
    }
    problem.assert(format!("(not {})", apply("<=", wires)));
    problem
}

/// Merging two ordered lists of this length gives an ordered list.
pub fn merge(length: usize) -> Problem {
    let mut problem = Problem::new(false);
    problem.command("(declare-datatype Stack ((none) (on (top Int) (below Stack))))");
    problem.command("(define-fun merge0 ((s Stack) (t Stack)) Stack none)");
    for (less, depth) in (0..2 * length).zip(1..) {
        problem.command(format!(
            "(define-fun merge{depth} ((s Stack) (t Stack)) Stack (ite (= s none) t (ite (= t none) s
               (ite (<= (top s) (top t)) (on (top s) (merge{less} (below s) t)) (on (top t) (merge{less} s (below t)))))))"
        ));
    }
    let [a, b] = ["a", "b"].map(|stem| {
        let items = (0..length).map(|at| format!("{stem}{at}"));
        problem.constants(stem, length, "Int");
        problem.assert(apply("<=", items.clone()));
        stack(items)
    });
    let merged = format!("(merge{} {a} {b})", 2 * length);
    let rests = std::iter::successors(Some(merged), |rest| Some(format!("(below {rest})"))).take(2 * length - 1);
    problem.assert(apply("or", rests.map(|rest| format!("(> (top {rest}) (top (below {rest})))"))));
    problem
}
