//! Random problems against z3, which must be on the `PATH`: `cargo test --test fuzzing -- --ignored`.

use super::shared::collections::{self, Dialect};
use super::shared::generator::{Generator, Level, SEMANTICS};
use super::shared::mixed::{Script, Verdicts, limited};
use super::shared::sentences::{Signature, Style, Writer, decide};
use super::shared::{Choices, answers, scripts, words};
use super::{assert_both_outcomes, assert_mixed, for_seeds};
use rdt_cdcl::script::{Options, run_bytes};
use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};

struct Z3(Child);

impl Z3 {
    /// `limit` is the flag for the time of each check.
    fn start(limit: &str) -> Self {
        let mut command = Command::new("z3");
        Self(
            command.args(["-in", limit]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().expect("z3 is installed"),
        )
    }

    fn answers(&mut self, script: &str) -> Vec<String> {
        writeln!(self.0.stdin.as_mut().unwrap(), "(push 1)\n{script}(pop 1)\n(echo \"end\")").unwrap();
        let lines = BufReader::new(self.0.stdout.as_mut().unwrap()).lines().map(Result::unwrap);
        lines.take_while(|line| line != "end").collect()
    }
}

impl Drop for Z3 {
    fn drop(&mut self) {
        self.0.stdin = None;
        self.0.wait().unwrap();
    }
}

fn scripts_agree(level: Level) {
    let (mut z3, mut counts) = (Z3::start("-t:10000"), [0; 2]);
    for_seeds(5000 / scripts::CHECKS as u64, |choices: Choices| {
        let script = scripts::script(&mut Generator::new(choices, level, SEMANTICS[0]));
        let output = run_bytes(script.as_bytes(), &Options::default()).output;
        assert_eq!(answers(&output), z3.answers(&format!("{script}\n")), "{script}");
        answers(&output).iter().for_each(|&answer| counts[usize::from(answer == "sat")] += 1);
    });
    assert_mixed(counts, 3);
}

#[test]
#[ignore = "needs z3"]
fn datatypes_and_functions_agree_with_z3() {
    scripts_agree(Level::Connectives);
}

#[test]
#[ignore = "needs z3"]
fn numbers_agree_with_z3() {
    scripts_agree(Level::Linear);
}

#[test]
#[ignore = "needs z3"]
fn words_agree_with_z3() {
    let mut z3 = Z3::start("-t:10000");
    for_seeds(100, |choices| {
        let script = words::script(choices);
        assert_eq!(words::checked_answers(&script), z3.answers(&script), "{script}");
    });
}

#[test]
#[ignore = "needs z3"]
fn collections_agree_with_z3() {
    let (mut z3, mut checks, mut differences) = (Z3::start("-t:2000"), 0, 0);
    let agree = |choices: Choices| {
        let script = collections::Script::new(choices, Dialect::Z3);
        let (output, theirs) =
            (run_bytes(script.text().as_bytes(), &Options::default()).output, z3.answers(&script.text()));
        assert_eq!([answers(&output).len(), theirs.len()], [collections::CHECKS; 2], "{output}{theirs:?}");
        for (check, (ours, theirs)) in answers(&output).into_iter().zip(theirs).enumerate() {
            (checks, differences) = (checks + 1, differences + usize::from(ours != theirs));
            // z3 miscounts some tiny sorts. Where it differs, the answer must pass its check.
            assert!(ours == theirs || ours == "unknown" || script.checked_answers()[check] == ours);
        }
        ["unsat", "sat"].map(|word| answers(&output).into_iter().filter(|&answer| answer == word).count())
    };
    assert_both_outcomes(200, agree, 5);
    assert!(differences * 50 < checks, "{differences} of {checks}");
}

#[test]
#[ignore = "needs z3"]
fn mixed_scripts_agree_with_z3() {
    let agree = |choices: Choices| {
        let script = Script::new(choices, true);
        let mut verdicts = Verdicts::new(&script);
        for (number, check) in script.checks.iter().enumerate() {
            verdicts.add(
                number,
                &Z3::start("-t:200").answers(&check.alone).join("\n"),
                &format!("z3 on\n{}", check.alone),
            );
        }
        verdicts.add_run(0, &script.text, &limited())
    };
    assert_both_outcomes(100, agree, 4);
}

#[test]
#[ignore = "needs z3"]
fn peano_sentences_agree_with_z3_on_integers() {
    let (mut z3, mut counts, signature) = (Z3::start("-t:10000"), [0; 2], Signature::peano());
    for_seeds(300, |mut choices| {
        let (style, depth) = (Style { is_finite: false, measures: 3, size_bound: None }, 2 + choices.below(3));
        let sentence = signature.sentence(&mut choices, &mut Vec::new(), depth, true, style);
        let [ours, theirs] =
            [false, true].map(|as_integers| Writer { signature: &signature, as_integers }.formula(&sentence, 0));
        let answer = decide(&signature, &format!("(assert {ours})"));
        let expected =
            z3.answers(&format!("(assert {theirs})\n(check-sat-using (or-else (try-for (then qe smt) 2000) qsat))\n"));
        assert_eq!([if answer { "sat" } else { "unsat" }], expected[..], "{ours}\n{theirs}");
        counts[usize::from(answer)] += 1;
    });
    assert_mixed(counts, 4);
}
