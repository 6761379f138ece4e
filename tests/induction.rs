//! That induction proves true conjectures and none of their false mutants, and that its certificates are checked.

use rdt_cdcl::script::{Options, run_bytes};

const FUNCTIONS: &str = "
    (declare-datatype N ((z) (s (p N))))
    (declare-datatype L ((nil) (cons (hd N) (tl L))))
    (declare-datatype One ((one)))
    (declare-datatype Ones ((stop) (go (item One) (rest Ones))))
    (define-fun-rec add ((a N) (b N)) N (match a ((z b) ((s k) (s (add k b))))))
    (define-fun-rec sub ((a N) (b N)) N (ite (or (= a z) (= b z)) a (sub (p a) (p b))))
    (define-fun-rec leq ((a N) (b N)) Bool (or (= a z) (and (distinct b z) (leq (p a) (p b)))))
    (define-fun-rec len ((a L)) N (match a ((nil z) ((cons h t) (s (len t))))))
    (define-fun-rec app ((a L) (b L)) L (match a ((nil b) ((cons h t) (cons h (app t b))))))
    (define-fun-rec rev ((a L)) L (match a ((nil nil) ((cons h t) (app (rev t) (cons h nil))))))
    (define-fun-rec copy ((a L)) L (ite (= a nil) nil (cons (hd a) (copy (tl a)))))
    (define-fun-rec join ((a Ones) (b Ones)) Ones (match a ((stop b) ((go h t) (go h (join t b))))))
    (define-fun-rec twice ((a Int)) Int (ite (<= a 0) 0 (+ 2 (twice (- a 1)))))
    (define-fun-rec down ((a Int)) Int (ite (= a 0) 0 (down (- a 1))))
    (declare-const m N) (declare-const n N) (declare-const x L) (declare-const y L)
    (declare-const u Ones) (declare-const v Ones) (declare-const i Int)";

/// The definition is consistent, but no model is accepted beside it. The axiom makes the prover distrust its tests. So a
/// false conjecture gets to the search for proofs.
const BLINDFOLD: &str = "
    (define-fun-rec endless ((a Int)) Int (* 2 (endless (+ a 1))))
    (declare-fun other (Int) Int)
    (assert (forall ((a Int)) (>= (other a) 0)))";

const CONJECTURES: &[&str] = &[
    "(= (add m n) (add n m))",
    "(= (sub (add m n) m) n)",
    "(leq m (add m n))",
    "(= (len (app x y)) (add (len x) (len y)))",
    "(= (rev (rev x)) x)",
    "(=> (distinct x nil) (= (hd (app (copy x) y)) (hd x)))",
    "(=> (distinct x nil) (= (tl (copy x)) (copy (tl x))))",
    "(= (join u stop) u)",
    "(=> (>= i 0) (= (twice i) (+ i i)))",
    "(=> (>= i 0) (= (down i) 0))",
];

const MUTATIONS: &[(&str, &str)] = &[
    (" m", " n"),
    (" n)", " (s n))"),
    (" x", " y"),
    (" x)", " (tl x))"),
    (" y)", " nil)"),
    (" u)", " v)"),
    ("stop", "(go one stop)"),
    (" i)", " (- i 1))"),
    (" 0)", " (- 1))"),
    ("(add", "(sub"),
    ("(rev", "(copy"),
    ("(copy", "(rev"),
    ("(distinct x nil)", "true"),
    ("(>= i 0)", "(<= i 0)"),
];

fn answer(extra: &str, conjecture: &str, disabled: &[&str]) -> String {
    answer_within(400, extra, conjecture, disabled)
}

/// For functions that unfold for ever.
fn quick_answer(definition: &str, conjecture: &str) -> String {
    answer_within(14, &format!("{definition} {BLINDFOLD}"), conjecture, &[])
}

fn answer_within(conflicts: u64, extra: &str, conjecture: &str, disabled: &[&str]) -> String {
    let mut options = Options::default();
    (options.conflict_limit, options.disabled) = (Some(conflicts), disabled.iter().map(|&name| name.into()).collect());
    options.assume_terminating = extra.is_empty();
    let script = format!("{FUNCTIONS} {extra} (assert (not {conjecture})) (check-sat)");
    let transcript = run_bytes(script.as_bytes(), &options);
    assert!(!transcript.diagnostics.contains("error"), "{conjecture}: {}", transcript.diagnostics);
    transcript.output.trim().into()
}

#[test]
fn no_refuted_mutant_of_a_theorem_is_proved() {
    let mut refuted = 0;
    for conjecture in CONJECTURES {
        assert_eq!(answer(BLINDFOLD, conjecture, &[]), "unsat", "{conjecture}");
        for (old, new) in MUTATIONS {
            for (at, _) in conjecture.match_indices(old) {
                let mutant = format!("{}{new}{}", &conjecture[..at], &conjecture[at + old.len()..]);
                if !mutant.contains("down") && answer("", &mutant, &["induction"]) == "sat" {
                    refuted += 1;
                    assert_eq!(answer(BLINDFOLD, &mutant, &[]), "unknown", "{mutant}");
                }
            }
        }
    }
    assert!(refuted >= 35, "{refuted}");
}

#[test]
fn a_definition_that_does_not_terminate_gives_no_scheme() {
    assert_eq!(quick_answer("", "(=> (>= i 0) (= (down i) 0))"), "unsat");
    // Below zero, the equation lets the function be any constant.
    for claim in ["(= (down i) 0)", "(=> (<= i 0) (= (down i) 0))"] {
        assert_eq!(quick_answer("", claim), "unknown", "{claim}");
    }
    let stuck = "(define-fun-rec stuck ((a L)) N (ite (= a nil) z (stuck (cons z a))))";
    assert_eq!(quick_answer(stuck, "(= (stuck x) z)"), "unknown");
}

#[test]
fn a_selector_on_the_wrong_constructor_is_not_smaller() {
    let last = "(define-fun-rec last ((a L)) Bool (or (= (tl a) nil) (last (tl a))))";
    assert_eq!(quick_answer(last, "(=> (distinct x nil) (last x))"), "unsat");
    let always = "(define-fun-rec always ((a L)) Bool (always (tl a)))";
    assert_eq!(quick_answer(always, "(always x)"), "unknown");
}

#[test]
fn a_certificate_proves_only_its_own_claim() {
    let path = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("induction-{}.cert", std::process::id()));
    let script = |claim: &str| format!("{FUNCTIONS} (assert (not {claim})) (check-sat)");
    let (claim, mut options) = ("(= (rev (rev x)) x)", Options::default());
    options.certificate = Some(path.clone());
    assert_eq!(run_bytes(script(claim).as_bytes(), &options).output, "unsat\n");
    let certificate = std::fs::read_to_string(&path).unwrap();
    std::fs::remove_file(path).unwrap();
    let verifies = |certificate: &str, script: &str| {
        let mut options = Options::default();
        options.verify = Some(certificate.into());
        run_bytes(script.as_bytes(), &options).output.starts_with("verified")
    };
    assert!(verifies(&certificate, &script(claim)));
    assert!(!verifies(&certificate, &script("(= (rev x) x)")));
    assert!(!verifies(&certificate, &script(claim).replace("(cons h nil)", "(cons z nil)")));
    let inductions: Vec<&str> = certificate.lines().filter(|line| line.contains(" induction ")).collect();
    assert!(inductions.len() > 1);
    for line in inductions {
        // The order loses the part that its term falls to, or lets the term fall to itself.
        let (shorter, _) = line.rsplit_once(' ').unwrap();
        let (_, term) = shorter.rsplit_once(' ').unwrap();
        for changed in [shorter.into(), format!("{shorter} {term}")] {
            assert!(!verifies(&certificate.replace(line, &changed), &script(claim)), "{changed}");
        }
    }
}
