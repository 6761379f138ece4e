//! Random sequences of calls on one solver, against a fresh solver at each check.

use super::generator::{Generator, Level, SEMANTICS};
use super::{Choices, answers};
use rdt_cdcl::script::{Options, run_bytes};
use rdt_cdcl::{Answer, Error, Term, Unknown};

fn fresh_answer(generator: &Generator, formulas: &[Term]) -> String {
    let text = format!("{}{}(check-sat)", generator.declarations, generator.assertions(formulas));
    let mut options = Options::default();
    options.timeout = super::PATIENCE;
    answers(&run_bytes(text.as_bytes(), &options).output).concat()
}

/// Returns how many checks were `unsat`, and how many `sat`.
pub fn history_does_not_matter(mut choices: Choices) -> [usize; 2] {
    let level = choices.pick(&[Level::Literals, Level::Connectives, Level::Linear, Level::Measures]);
    let semantics = choices.pick(&SEMANTICS);
    let mut generator = Generator::new(choices, level, semantics);
    // Each assertion with whether it is tracked, and how many there were at each push.
    let (mut asserted, mut scopes, mut counts) = (Vec::<(Term, bool)>::new(), Vec::new(), [0; 2]);
    for _ in 0..40 {
        match generator.choices.below(10) {
            0 | 1 => {
                generator.solver.push();
                scopes.push(asserted.len());
            }
            2 | 3 => {
                assert_eq!(generator.solver.pop().is_ok(), !scopes.is_empty());
                asserted.truncate(scopes.pop().unwrap_or(asserted.len()));
            }
            4..7 if !scopes.is_empty() || asserted.len() < 2 => {
                for formula in generator.formulas(4) {
                    let (is_tracked, solver) = (generator.choices.one_in(4), &mut generator.solver);
                    if is_tracked { solver.assert_tracked(formula) } else { solver.assert(formula) }.unwrap();
                    asserted.push((formula, is_tracked));
                }
            }
            _ => {
                let assumed = if generator.choices.one_in(3) { Vec::new() } else { generator.formulas(12) };
                counts[usize::from(check(&mut generator, &asserted, &assumed))] += 1;
            }
        }
    }
    counts
}

fn check(generator: &mut Generator, asserted: &[(Term, bool)], assumed: &[Term]) -> bool {
    let all: Vec<Term> = asserted.iter().map(|assertion| assertion.0).chain(assumed.iter().copied()).collect();
    let expected = fresh_answer(generator, &all);
    let context = format!("{}{}", generator.declarations, generator.assertions(&all));
    let solver = &mut generator.solver;
    match generator.choices.below(8) {
        0 => solver.interrupter().interrupt(),
        1 => solver.set_conflict_limit(Some(1)),
        _ => {}
    }
    let mut answer = solver.check_assuming(assumed).unwrap();
    solver.set_conflict_limit(None);
    while let Answer::Unknown(Unknown::Interrupted | Unknown::ConflictLimit) = answer {
        answer = solver.check_assuming(assumed).unwrap();
    }
    assert_eq!(answer.to_string(), expected, "{answer:?}\n{context}");
    if answer == Answer::Sat {
        let checked = solver.check_model();
        assert!(matches!(checked, Ok(()) | Err(Error::Unknown(Unknown::Interrupted))), "{checked:?}\n{context}");
    } else {
        let plain = asserted.iter().filter(|assertion| !assertion.1).map(|assertion| assertion.0);
        let core: Vec<Term> = plain.chain(solver.unsat_core().unwrap()).collect();
        assert_eq!(fresh_answer(generator, &core), "unsat", "{context}");
    }
    answer == Answer::Sat
}
