//! Instances, witnesses, proxies and unfoldings: no line that states one can make a satisfiable script verify.

use super::{certify, round_trip, verifies, verify};

const INPUT: &str = include_str!("inferences.smt2");
const STORED: &str = include_str!("inferences.cert");
const RULES: [&str; 4] = ["instance", "witness", "proxy", "unfolding"];

/// The checks that the stored certificate refutes, each with a change to the input that makes it satisfiable.
const WEAKENINGS: [(usize, &str, &str); 8] = [
    (1, "(assert (forall ((x U)) (p x)))", "(assert (exists ((x U)) (p x)))"),
    (1, "(assert (forall ((x U)) (p x)))", "(assert (not (forall ((x U)) (p x))))"),
    (1, "(assert (forall ((x U)) (p x)))", "(assert (or (forall ((x U)) (p x)) (r a a)))"),
    (2, "(exists ((x U)) (forall ((y U)) (not", "(exists ((x U)) (exists ((y U)) (not"),
    (3, "(p x)))\n(assert (not (p (pick", "(or (p x) (r x x))))\n(assert (not (p (pick"),
    (4, "(= x z) true", "(= x z) false"),
    (4, "(define-fun-rec even", "(declare-fun even (N) Bool) (define-fun odd"),
    (4, "(define-fun-rec even", "(declare-fun even (N) Bool) (define-fun-rec odd"),
];

/// The stored certificate for one check alone.
fn section(check: usize) -> String {
    format!("c @certificate 1\nc @check {}", STORED.split("c @check ").nth(check).unwrap())
}

/// `certificate` with one inference left out, or with another rule or leaf in it.
fn mutants(certificate: &str) -> Vec<String> {
    let mut leaves = Vec::from(["a", "n", "z", "true", "@quantified", "@quantified#2", "@U_0"].map(String::from));
    leaves.extend((1..16).map(|number| format!("#{number}")));
    let mut mutants = Vec::new();
    for line in certificate.lines().filter(|line| line.starts_with("c @infer")) {
        let words: Vec<&str> = line.split(' ').collect();
        let mut lines = vec![String::new(), words[..words.len() - 1].join(" "), format!("{line} a")];
        for at in (2..words.len()).filter(|&at| at != 3) {
            let others: Vec<&str> = if at == 2 { RULES.into() } else { leaves.iter().map(String::as_str).collect() };
            let is_alias = |other: &str| certificate.contains(&format!("@atom {} {}\n", &other[1..], words[at]));
            for other in others.into_iter().filter(|&other| other != words[at] && !is_alias(other)) {
                lines.push([&words[..at], &[other], &words[at + 1..]].concat().join(" "));
            }
        }
        mutants.extend(lines.iter().map(|new| certificate.replacen(line, new, 1)));
    }
    mutants
}

#[test]
fn stored_and_fresh_certificates_verify() {
    let expected: String = [1, 2, 3, 4].map(|check| format!("verified: check {check} is unsat\n")).concat();
    for certificate in [STORED, &certify(INPUT).1] {
        assert_eq!(verify(certificate, INPUT).output, expected);
    }
    assert!(RULES.iter().all(|rule| STORED.contains(&format!("@infer {rule}"))));
}

#[test]
fn every_change_to_an_inference_is_rejected() {
    for certificate in (1..=4).map(section) {
        assert!(verifies(&certificate, INPUT));
        mutants(&certificate).iter().for_each(|mutant| assert!(!verifies(mutant, INPUT), "{mutant}"));
    }
}

#[test]
fn no_change_to_an_inference_refutes_a_satisfiable_input() {
    for (check, old, new) in WEAKENINGS {
        let (input, certificate) = (INPUT.replacen(old, new, 1), section(check));
        assert_eq!(certify(&input).0.output.lines().nth(check - 1), Some("sat"), "{new}");
        for mutant in mutants(&certificate).iter().chain([&certificate]) {
            assert!(!verifies(mutant, &input), "{new}\n{mutant}");
        }
    }
}

/// With its quantifiers swapped, the second check is satisfied by equality on two values.
#[test]
fn a_witness_depends_on_the_instance_around_it() {
    let input = INPUT
        .replace("(exists ((y U)) (forall ((x U))", "(forall ((y U)) (exists ((x U))")
        .replace("(exists ((x U)) (forall ((y U))", "(forall ((x U)) (exists ((y U))");
    mutants(&section(2)).iter().chain([&section(2)]).for_each(|mutant| assert!(!verifies(mutant, &input), "{mutant}"));
    let steps =
        "instance 1 @quantified @U_0\nc @infer witness 2 #1\nc @infer instance 3 @quantified#2 #2\nc @infer witness";
    for (last, reason) in [("4 #3", "does not follow"), ("4 #3 @U_0", "does not apply"), ("2 #3", "defined already")] {
        let forged = format!("c @certificate 1\nc @check 2\nc @infer {steps} {last}\np cnf 0 1\nc @input\n0\n");
        assert!(verify(&forged, &input).diagnostics.contains(reason), "{last}");
    }
}

/// Each forgery would refute the input if the checker believed it.
#[test]
fn a_forged_inference_is_rejected_with_its_reason() {
    let input = "(declare-sort U 0) (declare-const a U) (declare-fun p (U) Bool) (declare-fun q (U) Bool)
        (declare-fun f (Int) Bool) (declare-const b Bool)
        (assert (exists ((x U)) (p x))) (assert (exists ((x U)) (not (p x)))) (assert (not (p a)))
        (assert (forall ((k Int)) (or (<= k 0) (<= 1 k)))) (assert (forall ((y U)) (or b (forall ((x U)) (q x)))))
        (assert (not (q a))) (assert (f 0)) (check-sat)";
    assert_eq!(certify(input).0.output, "sat\n");
    for (lines, reason) in [
        ("witness 1 @quantified a", "does not apply"),
        ("instance 1 @quantified a", "this input clause does not follow"),
        ("witness 1 @quantified\nc @infer witness 1 @quantified#2", "defined already"),
        ("witness 1 @quantified\nc @term 1 a", "defined already"),
        ("witness 1 @quantified\nc @infer witness 2 @quantified#2", "this input clause does not follow"),
        ("witness 1 @quantified\nc @infer instance 2 @quantified#2 #1", "this input clause does not follow"),
        ("proxy 1 @quantified false", "does not apply"),
        ("proxy 1 b", "does not apply"),
        ("instance 1 @quantified#3 1/2", "does not apply"),
        ("instance 1 @quantified#3", "does not apply"),
        ("instance 1 @quantified#4 a a", "does not apply"),
        ("instance 1 @quantified#4 x", "have no symbol x"),
        ("instance 1 @quantified#5 a", "have no symbol @quantified#5"),
        ("instance 1 @quantified#4 a\nc @infer instance 2 #1 a", "this input clause does not follow"),
        ("instance 1 @quantified#4 #1", "no earlier line defines"),
        ("unfolding 1 b", "does not apply"),
        ("unfolding 1 @quantified", "does not apply"),
        ("guess 1 b", "there is no such inference"),
    ] {
        let verdict =
            verify(&format!("c @certificate 1\nc @check 1\nc @infer {lines}\np cnf 0 1\nc @input\n0\n"), input);
        assert_eq!(verdict.output, "rejected\n", "{lines}");
        assert!(verdict.diagnostics.contains(reason), "{lines}: {}", verdict.diagnostics);
    }
}

#[test]
fn refutations_by_few_instances_are_covered_without_functions_too() {
    for input in [
        "(assert (forall ((x Int)) (> x 0)))",
        "(declare-const n Int) (assert (forall ((x Int)) (distinct x n)))",
        "(declare-sort U 0) (declare-const a U) (declare-const b U) (assert (distinct a b))
        (assert (forall ((x U)) (= x a)))",
        "(declare-datatype E ((a) (b))) (assert (exists ((x E)) (forall ((y E)) (= x y))))",
    ] {
        assert!(round_trip(&format!("{input} (check-sat)")).contains("@infer instance"), "{input}");
    }
}

#[test]
fn a_conjecture_is_a_check_and_a_proof_at_int_is_none_for_every_sort() {
    let at_int = "(prove (forall ((x Int)) (<= x x)))";
    let certificate = round_trip(at_int);
    assert!(!verifies(&certificate, &at_int.replace("<=", "<")));
    assert_eq!(verify(&certificate, "(prove (par (T) (forall ((x T)) (<= x x))))").output, "unknown\n");
}

#[test]
fn a_comparison_of_string_literals_needs_no_lemma() {
    let certificate = "c @certificate 1\nc @check 1\np cnf 0 1\nc @input\n0\n";
    assert!(verifies(certificate, r#"(assert (= "a" "b")) (check-sat)"#));
    assert!(!verifies(certificate, r#"(assert (= "a" "\u{61}")) (check-sat)"#));
}

/// With one index, a store overwrites the whole array.
#[test]
fn the_axioms_of_arrays_allow_an_uninterpreted_sort_to_be_finite() {
    let over = |sort: &str| {
        format!(
            "{sort} (declare-const i U)
            (assert (= (store ((as const (Array U Int)) 0) i 1) ((as const (Array U Int)) 1))) (check-sat)"
        )
    };
    let (infinite, open) = (over("(define-sort U () Int)"), over("(declare-sort U 0)"));
    assert!(verify(&round_trip(&infinite), &open).diagnostics.contains("does not apply"));
    let value =
        |background| format!("c @certificate 1\nc @check 1\nc @term 1 (@value {background})\np cnf 0 1\nc @input\n0\n");
    assert!(verify(&value(0), &open).diagnostics.contains("does not follow"));
    assert!(verify(&value(1), &open).diagnostics.contains("do not fit"));
}
