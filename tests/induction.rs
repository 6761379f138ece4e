//! That induction proves true conjectures and none of their false mutants, that its certificates are checked, and that
//! large counterexamples are found.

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
    (declare-datatypes ((T 0) (F 0)) (((leaf (key N)) (wrap (inner T)) (node (kids F))) ((bare) (grow (top T) (more F)))))
    (define-funs-rec ((flip ((a T)) T) (flips ((a F)) F))
      ((match a (((leaf k) a) ((wrap b) (wrap (flip b))) ((node g) (node (flips g)))))
       (match a ((bare a) ((grow b g) (grow (flip b) (flips g)))))))
    (define-funs-rec ((trim ((a T)) T) (trims ((a F)) F))
      ((match a (((leaf k) a) ((wrap b) (wrap (trim b))) ((node g) (node (trims g)))))
       (match a ((bare a) ((grow b g) (ite (and ((_ is node) b) (distinct g bare)) g (grow (trim b) (trims g))))))))
    (declare-const t T) (declare-const f F) (declare-const m N) (declare-const n N) (declare-const x L) (declare-const y L)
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
    "(= (flip t) t)",
    "(and (= (flip (flip t)) t) (= (flips (flips f)) f))",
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
    ("(flip ", "(trim "),
    ("(flips ", "(trims "),
    (" t)", " (wrap t))"),
    (" f)", " (more f))"),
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
    assert!(refuted >= 48, "{refuted}");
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

/// The answers to a script that is too slow for the many runs that those under `scripts` get.
fn checked_answers(script: &str) -> Vec<String> {
    let mut options = Options::default();
    (options.check_models, options.check_unsat, options.conflict_limit) = (true, true, Some(100_000));
    let output = run_bytes(script.as_bytes(), &options).output;
    output.lines().filter(|line| !line.starts_with([' ', ')']) && *line != "(").map(String::from).collect()
}

#[test]
fn claims_about_datatypes_that_hold_each_other_are_proved() {
    assert_eq!(checked_answers(include_str!("recursive/simultaneous-induction.smt2")), ["unsat"; 8]);
}

#[test]
fn large_counterexamples_are_found() {
    assert_eq!(checked_answers(include_str!("recursive/large-counterexamples.smt2")), ["sat"; 3]);
}

#[test]
fn claims_that_are_proved_together_may_not_rest_on_each_other_in_a_circle() {
    let pair = |tree: &str, forest: &str| {
        format!(
            "(define-funs-rec ((good ((a T)) Bool) (goods ((a F)) Bool))
               ((match a (((leaf k) true) ((wrap b) (good b)) ((node g) {tree})))
                (match a ((bare true) ((grow b g) (and {forest} (goods g)))))))"
        )
    };
    for claim in ["(good t)", "(goods f)", "(and (good t) (goods f))"] {
        assert_eq!(answer(&format!("{} {BLINDFOLD}", pair("(goods g)", "(good b)")), claim, &[]), "unsat", "{claim}");
        // Each has a solution that is false on some trees: one step falls, and the next rises again.
        for (tree, forest) in [("(goods (grow a g))", "(good b)"), ("(goods g)", "(good (node a))")] {
            assert_eq!(
                answer_within(100, &format!("{} {BLINDFOLD}", pair(tree, forest)), claim, &[]),
                "unknown",
                "{claim}"
            );
        }
    }
}

fn script(claim: &str) -> String {
    format!("{FUNCTIONS} (assert (not {claim})) (check-sat)")
}

fn certificate_of(claim: &str) -> String {
    let name = format!("induction-{}-{}.cert", std::process::id(), claim.len());
    let (path, mut options) = (std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join(name), Options::default());
    options.certificate = Some(path.clone());
    assert_eq!(run_bytes(script(claim).as_bytes(), &options).output, "unsat\n");
    let certificate = std::fs::read_to_string(&path).unwrap();
    std::fs::remove_file(path).unwrap();
    assert!(verifies(&certificate, &script(claim)));
    certificate
}

fn verifies(certificate: &str, script: &str) -> bool {
    let mut options = Options::default();
    options.verify = Some(certificate.into());
    run_bytes(script.as_bytes(), &options).output.starts_with("verified")
}

#[test]
fn a_certificate_of_a_joint_induction_needs_every_word_of_its_order() {
    let claim = "(= (flip t) t)";
    let certificate = certificate_of(claim);
    assert!(!verifies(&certificate, &script("(= (trim t) t)")));
    let joint = certificate.lines().filter(|line| line.contains(" induction ")).max_by_key(|line| line.len()).unwrap();
    let words: Vec<&str> = joint.split(' ').collect();
    // Two terms with two parts each, a guard, and the two words that start the cases.
    for left_out in words.len() - 9..words.len() {
        let changed = [&words[..left_out], &words[left_out + 1..]].concat().join(" ");
        assert!(!verifies(&certificate.replace(joint, &changed), &script(claim)), "{changed}");
    }
}

#[test]
fn a_certificate_proves_only_its_own_claim() {
    let claim = "(= (rev (rev x)) x)";
    let certificate = certificate_of(claim);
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
