//! What the search does with seeds, and with many open scopes.

use rdt_cdcl::script::{Options, run_bytes};
use std::collections::BTreeSet;

fn output(script: &str) -> String {
    run_bytes(script.as_bytes(), &Options::default()).output
}

#[test]
fn a_seed_changes_the_model_and_repeats() {
    let names: String = (0..20).map(|i| format!("b{i} ")).collect();
    let constants: String = names.split_whitespace().map(|name| format!("(declare-const {name} Bool)")).collect();
    let model = |option: String| output(&format!("{option}{constants}(assert (or {names}))(check-sat)(get-model)"));
    for key in [":random-seed", ":smt.random_seed", ":sat.random_seed"] {
        let seeded = |seed: u64| model(format!("(set-option {key} {seed})"));
        assert_eq!(seeded(0), model(String::new()));
        assert_eq!(seeded(7), seeded(7));
        assert_eq!((0..4).map(seeded).collect::<BTreeSet<_>>().len(), 4);
    }
}

/// Pushes, pops, checks and clauses over lists and integers.
fn random_session(seed: u64) -> String {
    let mut rng = fastrand::Rng::with_seed(seed);
    let literal = |rng: &mut fastrand::Rng| {
        let [a, b, c] = [(); 3].map(|()| rng.u8(..4));
        let atom = match rng.u8(..6) {
            0 => format!("(= l{a} (cons n{b} l{c}))"),
            1 => format!("(= (tl l{a}) l{b})"),
            2 => format!("((_ is nil) l{a})"),
            3 => format!("(= (hd l{a}) n{b})"),
            4 => format!("(< (+ n{a} n{b}) (* 2 n{c}))"),
            _ => format!("(= n{a} (+ n{b} {c}))"),
        };
        if rng.u8(..3) == 0 { format!("(not {atom})") } else { atom }
    };
    let (mut script, mut depth) = (String::from("(push 1)"), 1);
    for _ in 0..150 {
        script += &match rng.u8(..8) {
            0 | 1 if depth > 1 => {
                depth -= 1;
                "(pop 1)".into()
            }
            0..=2 => {
                depth += 1;
                format!("(push 1)(assert {})", literal(&mut rng))
            }
            3 | 4 if depth > 1 => format!("(assert (or {} {}))", literal(&mut rng), literal(&mut rng)),
            5 => format!("(check-sat-assuming ({}))", literal(&mut rng)),
            _ => "(check-sat)".into(),
        };
    }
    script
}

#[test]
fn answers_do_not_depend_on_the_depth_of_the_scopes() {
    let constants: String = (0..4).map(|i| format!("(declare-const l{i} L)(declare-const n{i} Int)")).collect();
    let mut all = String::new();
    for seed in 0..60 {
        let (list, session) = ("(declare-datatype L ((nil) (cons (hd Int) (tl L))))", random_session(seed));
        let [shallow, mixed, deep] =
            [0, 28, 100].map(|depth| output(&format!("{list}{constants}(push {depth}){session}")));
        assert!(shallow == mixed && shallow == deep, "seed {seed}");
        all += &shallow;
    }
    let answers: BTreeSet<_> = all.lines().collect();
    assert_eq!(answers, BTreeSet::from(["sat", "unsat"]));
}
