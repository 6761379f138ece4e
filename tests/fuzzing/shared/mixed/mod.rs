//! Scripts in which features meet: recursive and polymorphic functions, quantifiers, measures, selector semantics and
//! defaults, division by zero, scopes, labels, overloads and redefined operators.
//!
//! Most answers are known without a solver. A problem whose formulas are true in a planted model is satisfiable. One
//! with a false formula is not, once it also says what the model does at each point that the evaluation looked at.

mod language;
mod script;
mod terms;

pub use script::Script;

use super::{Choices, answers};
use rdt_cdcl::script::{CubeWork, Options, run_bytes, work};
use std::path::Path;
use std::time::Duration;

/// These problems are not all decidable, so a check may give up.
pub fn limited() -> Options {
    let mut options = Options::default();
    options.check_timeout = Some(Duration::from_millis(200));
    options
}

/// The answers that are known, for each check.
pub struct Verdicts(Vec<Option<String>>);

impl Verdicts {
    pub fn new(script: &Script) -> Self {
        Self(script.checks.iter().map(|check| check.expected.map(String::from)).collect())
    }

    /// Panics unless `answer` is `unknown`, or agrees with all others to this check.
    pub fn add(&mut self, check: usize, answer: &str, context: &str) {
        if answer != "unknown" {
            assert!(matches!(answer, "sat" | "unsat"), "{answer}\n{context}");
            assert_eq!(answer, self.0[check].get_or_insert_with(|| answer.into()), "check {}\n{context}", check + 1);
        }
    }

    /// Adds the answers to `text`, which has the checks from `first` on. Returns how many are `unsat`, and `sat`.
    pub fn add_run(&mut self, first: usize, text: &str, options: &Options) -> [usize; 2] {
        let run = run_bytes(text.as_bytes(), options);
        let (found, context) = (answers(&run.output), format!("{text}\n{}", run.diagnostics));
        assert!(run.status == 0 && found.len() == text.matches("(check-sat").count(), "{}{context}", run.output);
        (first..).zip(&found).for_each(|(check, answer)| self.add(check, answer, &context));
        ["unsat", "sat"].map(|word| found.iter().filter(|&&answer| answer == word).count())
    }
}

/// The script, each of its checks alone, and each as DIMACS. Returns how many answers are `unsat`, and `sat`.
pub fn every_way_gives_the_planted_answer(choices: Choices) -> [usize; 2] {
    let (script, mut checked, mut export) = (Script::new(choices, false), limited(), Options::default());
    (checked.check_models, checked.check_unsat, export.emit_dimacs) = (true, true, true);
    let mut verdicts = Verdicts::new(&script);
    let counts = verdicts.add_run(0, &script.text, &limited());
    let mut history = String::new();
    let mut parts = script.text.split_inclusive('\n');
    for (number, check) in script.checks.iter().enumerate() {
        verdicts.add_run(number, &check.alone, &checked);
        // The export is of the script up to this check, with its scopes and without its earlier checks.
        history.extend(parts.by_ref().take_while(|line| !line.contains("(check-sat")));
        let problem = format!("{history}{}", check.alone.lines().last().unwrap());
        let emitted = run_bytes(problem.as_bytes(), &export);
        let again = run_bytes(emitted.output.as_bytes(), &limited());
        let context = format!("{problem}\n{}{}{}", emitted.output, emitted.diagnostics, again.diagnostics);
        assert!(emitted.status == 0 && again.status != 1, "{context}");
        verdicts.add(number, ["unknown", "sat", "unsat"][usize::from(again.status / 10)], &context);
    }
    counts
}

/// Splits the last check into jobs in `folder`, solves the cubes, and merges. Counts the answer as the others do.
pub fn cubes_give_the_planted_answer(choices: Choices, folder: &Path) -> [usize; 2] {
    let (script, mut options) = (Script::new(choices, false), Options::default());
    let (last, mut lines) = (script.checks.len() - 1, Vec::from_iter(script.text.split_inclusive('\n')));
    let check = lines.pop().unwrap();
    let problem = String::from_iter(lines.into_iter().filter(|line| !line.contains("(check-sat"))) + check;
    _ = std::fs::remove_dir_all(folder);
    options.cubes = Some(CubeWork::Split(folder.into(), 3));
    assert_eq!(run_bytes(problem.as_bytes(), &options).diagnostics, "", "{problem}");
    for job in (1..=3).map(|number| folder.join(format!("cube-{number}.smt2"))).filter(|job| job.exists()) {
        work(&job, &mut std::io::sink(), &limited());
        let result = std::fs::read_to_string(job.with_extension("out")).unwrap();
        assert!(answers(&result).first().is_some_and(|first| !first.starts_with("(error")), "{problem}{result}");
    }
    options.cubes = Some(CubeWork::Merge(folder.into()));
    let merged = run_bytes(problem.as_bytes(), &options);
    let answer = merged.output.lines().next().unwrap_or(&merged.diagnostics);
    Verdicts::new(&script).add(last, answer, &problem);
    ["unsat", "sat"].map(|word| usize::from(answer == word))
}
