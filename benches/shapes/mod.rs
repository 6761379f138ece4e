//! Problems of any size, each of which stresses one part of the solver.

/// Writes the script of a given size.
pub type Shape = fn(usize) -> String;

/// Each with its name and the size at which it is compared with other solvers.
pub const ALL: [(&str, Shape, usize); 7] = [
    ("chain", chain, 100_000),
    ("unify", unify, 100_000),
    ("nested", nested, 100_000),
    ("enum", enumeration, 100_000),
    ("records", records, 1000),
    ("diamonds", diamonds, 1000),
    ("queries", queries, 20_000),
];

const STACK: &str =
    "(set-logic QF_UFDT)(declare-sort Item 0)(declare-datatype Stack ((empty) (on (top Item) (below Stack))))\n";

fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(|at| line(at) + "\n").collect()
}

fn constants(stem: &str, count: usize, sort: &str) -> String {
    lines(count, |at| format!("(declare-const {stem}{at} {sort})"))
}

/// A tree that is its own `size`-th left child (Barrett et al., section 5). Unsatisfiable.
fn chain(size: usize) -> String {
    let tree = "(set-logic QF_DT)(declare-datatype Tree ((fork (left Tree) (right Tree)) (tip)))\n";
    let steps = lines(size, |at| format!("(assert (= t{} (left t{at})))", at + 1));
    let ends = format!("(assert (= (left tip) tip))(assert ((_ is fork) t0))(assert (= t0 t{size}))");
    format!("{tree}{}{steps}{ends}(check-sat)\n", constants("t", size + 1, "Tree"))
}

/// Two equal stacks that differ in their lowest item. Unsatisfiable.
fn unify(size: usize) -> String {
    let [first, second] = [("s", "i"), ("t", "j")].map(|(stack, item)| {
        let cells = lines(size, |at| format!("(assert (= {stack}{} (on {item}{at} {stack}{at})))", at + 1));
        constants(stack, size + 1, "Stack") + &constants(item, size, "Item") + &cells
    });
    format!("{STACK}{first}{second}(assert (= s{size} t{size}))(assert (distinct i0 j0))(check-sat)\n")
}

/// One deep term. Satisfiable.
fn nested(size: usize) -> String {
    let nat = "(set-logic QF_DT)(declare-datatype Nat ((zero) (next (before Nat))))\n";
    format!(
        "{nat}{}(assert (= n0 {}n1{}))(check-sat)\n",
        constants("n", 2, "Nat"),
        "(next ".repeat(size),
        ")".repeat(size)
    )
}

/// A wide enumeration. Satisfiable.
fn enumeration(size: usize) -> String {
    let wide = format!("(set-logic QF_DT)(declare-datatype Wide ({}))", lines(size, |at| format!("(w{at})")));
    let claims = format!("(assert (distinct v0 v1 w0 w{}))(assert (not ((_ is w1) v0)))", size - 1);
    format!("{wide}{}{claims}(check-sat)\n", constants("v", 2, "Wide"))
}

/// A record whose fields are swapped again and again, one way or another, and never gain a new value. Unsatisfiable.
fn records(size: usize) -> String {
    let start = "(set-logic QF_DT)(declare-datatype Hue ((red) (green) (blue)))\n\
        (declare-datatype Flag ((flag (a Hue) (b Hue) (c Hue))))(define-fun f0 () Flag (flag red green green))\n";
    let swaps = lines(size, |at| {
        let swapped = format!("(ite k{at} (flag (b @) (a @) (c @)) (flag (a @) (c @) (b @)))");
        format!("(define-fun f{} () Flag {})", at + 1, swapped.replace('@', &format!("f{at}")))
    });
    format!("{start}{}{swaps}(assert (= (b f{size}) blue))(check-sat)\n", constants("k", size, "Bool"))
}

/// A stack that is itself after `size` pops of one item or two. Unsatisfiable.
fn diamonds(size: usize) -> String {
    let names = constants("s", size + 1, "Stack") + &["i", "j", "k"].map(|stem| constants(stem, size, "Item")).concat();
    let choices = lines(size, |at| {
        format!("(assert (or (= s{at} (on i{at} s{0})) (= s{at} (on j{at} (on k{at} s{0})))))", at + 1)
    });
    format!("{STACK}{names}{choices}(assert (= s0 s{size}))(check-sat)\n")
}

/// Small queries over a standing context of 200 assertions. Every other one is satisfiable.
fn queries(size: usize) -> String {
    let context = lines(200, |at| format!("(assert (or (= s{at} empty) (= (below s{at}) s{})))", at + 1));
    let rounds = lines(size, |round| {
        let at = round / 2 * 37 % 199;
        let query = format!("(assert (= s{at} (on i rest)))(assert (distinct rest s{}))", at + 1 + round % 2);
        format!("(push 1)(declare-const i Item)(declare-const rest Stack){query}(check-sat)(pop 1)")
    });
    format!("{STACK}{}{context}{rounds}", constants("s", 201, "Stack"))
}
