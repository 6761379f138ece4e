//! DRAT proofs from other solvers: RAT steps, and the binary form.

use super::{verifies, verify};
use rdt_cdcl::script::{Options, read_certificate, run_bytes};

const ALL_FOUR: &str = "p cnf 2 4\n1 2 0\n1 -2 0\n-1 2 0\n-1 -2 0\n";

#[test]
fn a_step_is_rat_on_its_first_literal_against_the_live_clauses() {
    assert!(verifies("3 -4 0\n-3 4 0\n1 0\n0\n", ALL_FOUR));
    assert!(verifies("3 4 0\n5 0\nd 3 4 0\n-3 0\n1 0\n0\n", ALL_FOUR));
    assert!(verifies("3 4 0\n5 -3 0\n1 0\n0\n", ALL_FOUR));
    for proof in ["3 4 0\n-3 5 0\n1 0\n0\n", "3 4 0\n-3 0\n1 0\n0\n"] {
        assert!(verify(proof, ALL_FOUR).diagnostics.contains("line 2, column 1: this learnt clause"), "{proof}");
    }
}

#[test]
fn deleting_a_unit_does_not_make_its_negation_rat() {
    assert!(!verifies("d 1 0\n-1 0\n0\n", "p cnf 1 1\n1 0\n"));
    assert!(!verifies("d -1 2 0\n-2 0\n0\n", "p cnf 2 2\n1 0\n-1 2 0\n"));
}

#[test]
fn no_random_proof_refutes_satisfiable_clauses() {
    let (mut rng, mut refuted) = (fastrand::Rng::with_seed(0), 0);
    let mut clause = |widths| {
        let literals = (0..rng.usize(widths)).map(|_| format!("{} ", rng.i32(1..4) * (2 * rng.i32(0..2) - 1)));
        String::from_iter(literals) + "0\n"
    };
    for _ in 0..3000 {
        let clauses = Vec::from_iter((0..6).map(|_| clause(2..3)));
        let input = format!("p cnf 3 6\n{}", clauses.concat());
        let proof = format!("{}d {}{}d {}{}0\n", clause(1..3), clauses[0], clause(1..2), clauses[1], clause(1..2));
        if verifies(&proof, &input) {
            refuted += 1;
            assert_eq!(run_bytes(input.as_bytes(), &Options::default()).status, 20, "{input}{proof}");
        }
    }
    assert!(refuted > 20, "{refuted}");
}

#[test]
fn binary_proofs_are_read_and_damaged_ones_refused() {
    let read = |mut bytes: &[u8]| read_certificate(&mut bytes).map_err(|error| error.to_string());
    assert_eq!(read(b"d\x7F\x83\x80\x01\0a\x02\0a\0").unwrap(), "d -63 -8193 0\n1 0\n0\n");
    assert_eq!(read(b"d\0 \x001\0 \x000\0").unwrap(), "d 1 0");
    assert!(read(b"a\x02\0a\x04").unwrap_err().ends_with("byte 4 of this binary DRAT proof is cut off"));
    assert!(read(b"a\x01\0").is_err() && read(b"a\x02\0x\0").is_err());
}
