//! Certificates: that right ones verify, that wrong ones never do, and that every answer gets its check.

mod collections;
mod drat;
mod inferences;
mod lemmas;
mod tampering;

use rdt_cdcl::script::{Options, Transcript, run_bytes};
use rdt_cdcl::{Answer, Error, Operator, Solver, Sort};
use std::fmt::Write;

const INPUT: &str = include_str!("stored.smt2");
const STORED: &str = include_str!("stored.cert");

/// Solves with every check on, and gives the certificate too.
fn certify(input: &str) -> (Transcript, String) {
    let name = format!("{}-{:?}.cert", std::process::id(), std::thread::current().id());
    let path = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    let mut options = Options::default();
    (options.check_models, options.check_unsat, options.certificate) = (true, true, Some(path.clone()));
    let transcript = run_bytes(input.as_bytes(), &options);
    let certificate = std::fs::read_to_string(&path).unwrap();
    std::fs::remove_file(path).unwrap();
    (transcript, certificate)
}

fn verify(certificate: &str, input: &str) -> Transcript {
    let mut options = Options::default();
    options.verify = Some(certificate.into());
    run_bytes(input.as_bytes(), &options)
}

fn verifies(certificate: &str, input: &str) -> bool {
    let Transcript { output, status, diagnostics, .. } = verify(certificate, input);
    assert!(matches!((&output[..8], status), ("verified", 0) | ("rejected", 1)), "{output}{diagnostics}");
    status == 0
}

/// The certificate of an unsatisfiable input, which must verify.
fn round_trip(input: &str) -> String {
    let (solved, certificate) = certify(input);
    assert_eq!((&*solved.output, &*solved.diagnostics), ("unsat\n", ""));
    assert!(verifies(&certificate, input));
    certificate
}

fn pigeons(holes: usize) -> String {
    let (mut clauses, var) = (String::new(), |pigeon, hole| 3 * (pigeon * holes + hole) + 2);
    for pigeon in 0..=holes {
        (0..holes).for_each(|hole| write!(clauses, "{} ", var(pigeon, hole)).unwrap());
        clauses.push_str("0\n");
        for (other, hole) in (0..pigeon).flat_map(|other| (0..holes).map(move |hole| (other, hole))) {
            writeln!(clauses, "-{} -{} 0", var(pigeon, hole), var(other, hole)).unwrap();
        }
    }
    format!("p cnf {} {}\n{clauses}", var(holes, holes - 1), clauses.lines().count())
}

#[test]
fn stored_and_fresh_certificates_verify_under_scopes_and_assumptions() {
    let expected: String = [1, 2, 4, 5, 6, 7, 8, 9].map(|check| format!("verified: check {check} is unsat\n")).concat();
    for certificate in [STORED, &certify(INPUT).1] {
        assert_eq!(verify(certificate, INPUT).output, expected);
    }
}

#[test]
fn line_ends_blanks_and_comments_do_not_matter() {
    for end in ["\r\n", "\r", " \t\n\nc a remark\n"] {
        assert!(verifies(&format!("\u{feff}{}", STORED.replace('\n', end).replace(' ', "\t ").trim_end()), INPUT));
    }
}

#[test]
fn verifying_skips_the_commands_that_need_a_search() {
    let input = "(set-option :print-success true) (set-option :produce-unsat-cores true) (declare-const p Bool)
        (assert (! p :named a)) (check-sat) (get-model) (assert (! (not p) :named b)) (check-sat) (get-unsat-core)";
    assert_eq!(verify(&certify(input).1, input).output, "verified: check 2 is unsat\n");
}

#[test]
fn symbols_with_one_name_stay_apart() {
    let certificate = round_trip(
        "(declare-datatype L (par (T) ((nil) (cons (hd T) (tl (L T))))))
        (declare-const |a b| (L Int)) (declare-const a_b (L Bool)) (declare-const |1\n(| Bool)
        (assert (or (= |a b| (cons 1 |a b|)) |1\n(|)) (assert (or (= a_b (cons true a_b)) (not |1\n(|))) (check-sat)",
    );
    assert!(["(cons 1 a_b)", "(cons#2 true a_b#2)", " _1__"].iter().all(|part| certificate.contains(part)));
}

#[test]
fn cliques_are_found_across_overlapping_lists_and_constants() {
    let names = |range: std::ops::Range<usize>, prefix| range.map(|n| format!("{prefix}{n} ")).collect::<String>();
    let mut input = format!("(declare-datatype E ({}))", (0..12).map(|n| format!("(c{n})")).collect::<String>());
    (0..20).for_each(|n| write!(input, "(declare-const x{n} E)").unwrap());
    let [a, b, c] = [0..4, 4..8, 8..12].map(|range| names(range, "x"));
    write!(input, "(assert (and (distinct {a}{b}x15 x16) (distinct {b}{c}x17) (distinct {a}{c}x18 x19)))").unwrap();
    (0..12).for_each(|n| write!(input, "(assert (distinct x{n} c3))").unwrap());
    assert!(round_trip(&(input + "(check-sat)")).contains("@lemma cardinality"));
}

#[test]
fn lemmas_about_the_cells_and_ends_of_lists_verify() {
    let mut input = String::from("(declare-datatype E ((a) (b))) (declare-datatype L ((nil) (cons (hd E) (tl L))))");
    let steps = 14;
    (0..=steps).for_each(|n| write!(input, "(declare-const x{n} L) (declare-const y{n} L)").unwrap());
    for (n, next) in (0..steps).zip(1..) {
        let [left, right] = [("x", "y"), ("y", "x")].map(|(from, to)| {
            format!(
                "(and (is-cons {from}{n}) (= {from}{next} (tl {from}{n})) (= {to}{next} (cons (hd {from}{n}) {to}{n})))"
            )
        });
        write!(input, "(assert (or {left} {right}))").unwrap();
    }
    let list = |cells: &str| cells.chars().fold("nil".into(), |tail: String, cell| format!("(cons {cell} {tail})"));
    let [start, other, goal] = ["abbab", "babba", "aabbb"].map(list);
    write!(input, "(assert (and (= x0 {start}) (= y0 {other}) (= x{steps} {goal}))) (check-sat)").unwrap();
    assert!(round_trip(&input).contains("@lemma selector-path"));
}

#[test]
fn a_deep_term_needs_no_deep_stack() {
    let (open, close) = ("(s ".repeat(50_000), ")".repeat(50_000));
    round_trip(&format!(
        "(declare-datatype N ((z) (s (p N)))) (declare-const x N) (assert (= x {open}x{close})) (check-sat)"
    ));
}

#[test]
fn plain_clauses_get_a_drat_proof_over_their_own_variables() {
    let input = pigeons(5);
    let (solved, proof) = certify(&input);
    assert_eq!((&*solved.output, &*solved.diagnostics, solved.status), ("s UNSATISFIABLE\n", "", 20));
    let mut numbers = proof.split_whitespace().filter(|&word| word != "d").map(|word| word.parse::<i32>().unwrap());
    assert!(numbers.all(|number| number == 0 || number.abs() % 3 == 2) && proof.ends_with("\n0\n"));
    assert!(verifies(&proof, &input));
    assert!(!verifies(&proof, &input.replacen("-17 -2 0", "-17 2 0", 1)));
    assert!(!verifies("0\n", &input) && !verifies("", &input) && !verifies(&format!("2 0\n{proof}"), &input));
}

#[test]
fn clauses_with_atoms_get_a_certificate() {
    let input = "c @decl (declare-datatype N ((z) (s (p N)))) (declare-const x N)\nc @atom 1 (= x (s x))\n\
        p cnf 2 2\n1 2 0\n1 -2 0\n";
    let (solved, certificate) = certify(input);
    assert_eq!(solved.status, 20);
    assert!(verifies(&certificate, input) && !verifies(&certificate, &input.replace("(s x)", "(p x)")));
}

#[test]
fn clauses_beside_the_axioms_of_a_definition_get_a_certificate() {
    let input = "c @decl (define-fun below ((x Int)) Bool ((_ partial-order 0) x 0))\np cnf 1 2\n1 0\n-1 0\n";
    let (solved, certificate) = certify(input);
    assert!(solved.status == 20 && certificate.starts_with("c @certificate") && verifies(&certificate, input));
}

#[test]
fn an_answer_that_no_certificate_covers_is_not_called_checked() {
    let input = "(declare-const x Real) (declare-const y Real) (assert (< x y))
        (assert (forall ((k Real)) (or (<= k x) (<= y k)))) (check-sat)";
    let (solved, certificate) = certify(input);
    assert_eq!((&*solved.output, solved.status), ("unsat\n", 0));
    assert!(solved.diagnostics.contains("the unsat of check 1 is not checked"), "{}", solved.diagnostics);
    assert!(!verifies(&certificate, input));
}

#[test]
fn a_certificate_that_cannot_be_written_is_an_error() {
    let mut options = Options::default();
    options.certificate = Some(env!("CARGO_TARGET_TMPDIR").into());
    let solved = run_bytes(b"(assert false) (check-sat)", &options);
    assert!(solved.status == 1 && solved.diagnostics.contains("cannot write the certificate"));
}

#[test]
fn the_library_certifies_the_last_answer_and_keeps_its_core() -> Result<(), Error> {
    let mut solver = Solver::new();
    let (x, y) = (solver.declare_const("x", Sort::INT)?, solver.declare_const("x", Sort::INT)?);
    let (less, more) = (solver.apply(Operator::Lt, &[x, y])?, solver.apply(Operator::Gt, &[x, y])?);
    solver.assert_tracked(less)?;
    assert_eq!((solver.check_model(), solver.certificate()), (Err(Error::NoModel), Err(Error::NoCore)));
    assert_eq!((solver.check(), solver.check_model()), (Answer::Sat, Ok(())));
    assert_eq!(solver.check_assuming(&[more])?, Answer::Unsat);
    let certificate = solver.certificate()?;
    assert_eq!(solver.unsat_core()?, [less, more]);
    assert!(matches!(solver.verify_certificate(&certificate, &[less]), Err(Error::Rejected(_))));
    solver.verify_certificate(&certificate, &[more])
}
