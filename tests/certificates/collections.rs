//! Instances of the axioms of arrays, sets and bags, each beside near misses that are none.

use super::{round_trip, verifies, verify};

const DECLARATIONS: &str = "
    (declare-datatype T ((node (children (Set T)))))
    (declare-fun f ((Array Int Int) (Array Int Int) Int Int Int T) Bool)
    (declare-const a (Array Int Int)) (declare-const b (Array Int Int))
    (declare-const i Int) (declare-const j Int) (declare-const v Int) (declare-const t T)
    (assert (f a b i j v t)) (assert false) (check-sat)";

/// The complaint, unless the last of `terms` is an axiom. They are numbered from 1.
fn complaint(terms: &str) -> Option<String> {
    let mut text = String::from("c @certificate 1\nc @check 1\n");
    text.extend(terms.split(',').zip(1..).map(|(term, number)| format!("c @term {number} {term}\n")));
    text += &format!("c @infer axiom 99 #{}\np cnf 0 1\nc @input\n0\n", terms.split(',').count());
    let verdict = verify(&text, DECLARATIONS);
    (verdict.status != 0).then_some(verdict.diagnostics)
}

#[track_caller]
fn tight(terms: &str, misses: &[(&str, &str)]) {
    assert_eq!(complaint(terms), None);
    for (old, new) in misses {
        assert!(complaint(&terms.replace(old, new)).is_some_and(|it| it.contains("does not apply")), "with {new}");
    }
}

#[test]
fn reads_and_extensionality_have_their_exact_form() {
    tight("(store a i v),(select #1 i),(= #2 v)", &[("#1 i", "#1 j"), ("#2 v", "#2 i")]);
    tight("(const v),(select #1 i),(= #2 v)", &[("#2 v", "#2 i")]);
    tight(
        "(store a i v),(select #1 j),(select a j),(= #2 #3),(= i j),(or #5 #4)",
        &[("= i j", "= v j"), ("select a", "select b"), ("a j", "a i"), ("(or", "(and")],
    );
    tight(
        "(@diff a b),(select a #1),(select b #1),(= #2 #3),(not #4),(= a b),(or #6 #5)",
        &[("@diff a b", "@diff a a"), ("b #1", "b i"), ("#6 #5", "#6 #4")],
    );
}

#[test]
fn no_value_is_below_an_infinite_set() {
    let below = "(const#2 false),(select#2 #1 t),(not #2),(@rank#2 t),(@rank#3 #1),(< #4 #5),(or #3 #6)";
    tight(below, &[("#4 #5", "#5 #4")]);
    assert!(complaint(&below.replace("false", "true")).is_some_and(|it| it.contains("infinite set")));
}

#[test]
fn a_certificate_about_sizes_holds_for_its_own_numbers_only() {
    let sets = "(declare-const s (Set Int)) (declare-const t (Set Int))
        (assert (= (set.card s) 2)) (assert (= (set.card t) 3)) (assert (> (set.card (set.union s t)) 5)) (check-sat)";
    let bags = "(declare-const b (Bag Int)) (declare-const x Int)
        (assert (= (bag.card b) 3)) (assert (> (bag.count x (bag.union_disjoint b (bag x 2))) 5)) (check-sat)";
    for input in [sets, bags] {
        assert!(!verifies(&round_trip(input), &input.replace('5', "4")));
    }
}
