//! Scripts over random signatures, with every model and refutation checked.

use super::generator::{Generator, Level, SEMANTICS};
use super::{Choices, answers};
use rdt_cdcl::script::{Options, TECHNIQUES, run_bytes};

pub const CHECKS: usize = 8;

/// Some standing assertions, and [`CHECKS`] queries on them.
pub fn script(generator: &mut Generator) -> String {
    let standing = generator.formula();
    let mut text = generator.declarations.clone() + &generator.assertions(&[standing]);
    for _ in 0..CHECKS {
        let query = generator.formulas(22);
        text += &format!("(push 1)\n{}(check-sat)\n(pop 1)\n", generator.assertions(&query));
    }
    text
}

/// Returns the answers, and the statistics.
pub fn answers_pass_their_checks(mut choices: Choices) -> (Vec<String>, String) {
    let level =
        choices.pick(&[Level::Literals, Level::Connectives, Level::Connectives, Level::Linear, Level::Measures]);
    let (semantics, mut options) = (choices.pick(&SEMANTICS), Options::default());
    (options.check_models, options.check_unsat, options.statistics) = (true, true, true);
    options.timeout = super::PATIENCE;
    options.disabled = TECHNIQUES.iter().filter(|_| choices.one_in(6)).map(|name| name.to_string()).collect();
    let text = script(&mut Generator::new(choices, level, semantics));
    let run = run_bytes(text.as_bytes(), &options);
    let found = answers(&run.output);
    let is_clean = run.status == 0 && !run.diagnostics.contains("warning") && !found.contains(&"unknown");
    assert!(
        is_clean && found.len() == CHECKS,
        "{text}\nwithout {:?}\n{}{}",
        options.disabled,
        run.output,
        run.diagnostics
    );
    (found.into_iter().map(String::from).collect(), run.diagnostics)
}
