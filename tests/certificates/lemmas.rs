//! Lemmas that hold, each beside a near miss that does not.

use super::verify;

const DECLARATIONS: &str = "
    (declare-datatype L ((nil) (cons (hd Int) (tl L))))
    (declare-datatype E ((a) (b) (c)))
    (declare-datatype O ((none) (some (flag Bool))))
    (declare-fun f (L L E E E O O O O Int Int Real Real) Bool)
    (declare-const x L) (declare-const y L) (declare-const u E) (declare-const v E) (declare-const w E)
    (declare-const o O) (declare-const p O) (declare-const q O) (declare-const t O)
    (declare-const m Int) (declare-const n Int) (declare-const r Real) (declare-const s Real)
    (assert (f x y u v w o p q t m n r s)) (assert false) (check-sat)";

/// Whether a lemma says that `literals` cannot all hold. They may refer to `terms` as `#11`, `#12` and so on.
fn holds(rule: &str, terms: &[&str], literals: &[&str]) -> bool {
    let mut text = String::from("c @certificate 1\nc @check 1\n");
    text.extend(terms.iter().zip(11..).map(|(term, number)| format!("c @term {number} {term}\n")));
    text.extend(
        literals.iter().zip(1..).map(|(atom, var)| format!("c @atom {var} {}\n", atom.trim_start_matches('!'))),
    );
    text += &format!("p cnf {} 2\nc @lemma {rule}\n", literals.len());
    text.extend(
        literals.iter().zip(1..).map(|(atom, var)| format!("{} ", if atom.starts_with('!') { var } else { -var })),
    );
    let verdict = verify(&(text + "0\nc @input\n0\n"), DECLARATIONS);
    assert!(verdict.status == 0 || verdict.diagnostics.contains("lemma does not hold"), "{}", verdict.diagnostics);
    verdict.status == 0
}

/// The lemma holds, but not without any one literal, and not after any of the replacements in `misses`.
#[track_caller]
fn tight(rule: &str, terms: &[&str], literals: &[&str], misses: &[(&str, &str)]) {
    assert!(holds(rule, terms, literals));
    for at in 0..literals.len() {
        let mut weaker = literals.to_vec();
        weaker[at] = "true";
        assert!(!holds(rule, terms, &weaker), "without {}", literals[at]);
    }
    for &(old, new) in misses {
        let swap = |texts: &[&str]| texts.iter().map(|text| text.replace(old, new)).collect::<Vec<_>>();
        let [terms, literals] = [terms, literals].map(swap);
        let [terms, literals] = [&terms, &literals].map(|texts| texts.iter().map(String::as_str).collect::<Vec<_>>());
        assert!(!holds(&rule.replace(old, new), &terms, &literals), "with {new}");
    }
}

#[test]
fn the_calculus_knows_constructors_selectors_and_labels() {
    tight("decompose", &["(cons m x)", "(cons n y)"], &["(= #11 #12)", "!(= m n)"], &[("(= m n)", "(= m 0)")]);
    tight("clash", &["(cons 1 x)", "(cons 2 y)"], &["(= #11 #12)"], &[("cons 2", "cons 1")]);
    tight("cycle", &["(tl x)"], &["(= x #11)", "(is-cons x)"], &[("is-cons", "is-nil")]);
    tight("empty", &["(= u a)", "(is-b u)"], &["!(or #11 #12)", "!(= u c)"], &[("is-b u", "is-b v")]);
    tight("split-2", &[], &["(distinct o p q)", "!(= t o)", "!(= t p)", "!(= t q)"], &[]);
    tight("distinct", &[], &["!(distinct m n 0)", "!(= m n)", "!(= m 0)", "!(= 0 n)"], &[]);
}

#[test]
fn the_calculus_knows_subterms() {
    tight("cycle", &[], &["(@below x y)", "(@below y x)"], &[]);
    tight("subterm", &["(cons m x)"], &["(= y #11)", "!(@below x y)"], &[("x y)", "y x)"), ("x y)", "x x)")]);
    tight("selector-path", &["(cons m y)"], &["(@below x #11)", "!(= x y)", "!(@below x y)"], &[]);
    tight("selector-path", &["(cons m nil)"], &["(@below n #11)", "!(= m n)"], &[("m nil", "m x")]);
}

#[test]
fn counting_needs_a_whole_clique_larger_than_the_sort() {
    let literals = ["(distinct u v w)", "!(is-a u)", "!(= v a)", "(distinct a w)"];
    let misses = [("u v w a", "u v w"), ("u v w a", "u v w w"), ("u v w a", "u v w b"), ("u v w a", "u v w none")];
    tight("cardinality u v w a", &[], &literals, &misses);
    let literals = ["(distinct o p q)", "(is-some o)", "(is-some p)", "!(is-none q)"];
    tight("cardinality o p q none", &[], &literals, &[("is-some p", "is-none p")]);
    assert!(!holds("cardinality m n 0 1", &[], &["(distinct m n 0 1)"]) && !holds("cardinality", &[], &["(= u v)"]));
}

#[test]
fn farkas_rounds_only_integers_and_minds_signs_and_strictness() {
    tight(
        "farkas 1 1",
        &[],
        &["(< r s)", "(<= s r)"],
        &[("(< ", "(<= "), ("1 1", "1 2"), ("1 1", "0 0"), ("1 1", "1")],
    );
    tight("farkas 1 1", &["(+ m 1)"], &["(< m n)", "(< n #11)"], &[("m 1", "m 2"), ("1 1", "-1 -1")]);
    tight("bound -1 1", &[], &["(= r s)", "(< r s)"], &[("-1", "1"), ("(= ", "(distinct ")]);
    tight("farkas 1 1", &["(* 2 m)"], &["(<= #11 1)", "(<= 1 #11)"], &[("2 m", "n m"), ("2 m", "1 m")]);
    tight("farkas 1", &["(mod m -3)", "(div m -3)", "(* -3 #12)", "(+ #11 #13)"], &["(< m #14)"], &[("* -3", "* 3")]);
    assert!(!holds("farkas 1 1", &["(+ r 1/1)"], &["(< r s)", "(< s #11)"]));
    assert!(
        !holds("farkas 1", &["(div 0 0)"], &["(< 0 #11)"]) && !holds("farkas 1", &["(/ 0/1 0/1)"], &["(< 0/1 #11)"])
    );
}

#[test]
fn trichotomy_and_floor_need_their_exact_bounds() {
    tight("trichotomy", &[], &["!(= r s)", "(<= r s)", "!(< r s)"], &[("!(< r s)", "!(< s r)"), ("!(=", "(=")]);
    tight("floor #11", &["(div m 3)", "(mod m 3)"], &["(< 2 #12)"], &[("< 2", "< 1"), ("m 3", "m 0"), ("m 3", "m 4")]);
    tight("floor #11", &["(to_int r)", "(to_real #11)"], &["(< r #12)"], &[("(< ", "(<= "), ("floor #11", "floor m")]);
}
