//! The readers on raw bytes: whatever comes in, a run ends, within its limits, with a status of its own.

use rdt_cdcl::script::{Options, read_text, run_bytes};
use std::time::Duration;

const INPUT: &str = include_str!("../../certificates/stored.smt2");

fn limited() -> Options {
    let mut options = Options::default();
    (options.timeout, options.conflict_limit) = (Some(Duration::from_secs(2)), Some(200));
    options.memory_limit = Some(1 << 30);
    options
}

/// Either format, as the first bytes decide.
pub fn problem_is_survived(bytes: &[u8]) {
    let mut options = limited();
    (options.check_models, options.check_unsat) = (true, true);
    let run = run_bytes(bytes, &options);
    assert!(
        matches!(run.status, 0 | 1 | 10 | 20) && !run.diagnostics.contains("error: the solver is at fault"),
        "{run:?}"
    );
}

/// Modules and commands in Maude's syntax.
pub fn module_is_survived(bytes: &[u8]) {
    let mut options = limited();
    options.name = "input.maude".into();
    let run = run_bytes(bytes, &options);
    assert_eq!(run.status, u8::from(run.diagnostics.contains("error: input.maude:")), "{run:?}");
}

/// The third check of the input is satisfiable.
pub fn certificate_is_survived(mut bytes: &[u8]) {
    let mut options = limited();
    options.verify = read_text(&mut bytes).ok();
    let run = run_bytes(INPUT.as_bytes(), &options);
    assert!(run.status <= 1 && !run.output.contains("check 3 "), "{run:?}");
}
