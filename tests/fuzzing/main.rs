//! The properties of the fuzz targets, on fixed seeds. `SEEDS=FIRST..END` runs others.

mod peer;
mod shared;

use rdt_cdcl::script::{Options, run_bytes, sat_cores};
use rdt_cdcl::{Answer, Error, Solver, Term};
use shared::generator::{Generator, Level, SEMANTICS};
use shared::{Choices, answers, api, bytes, collections, mixed, scripts, sentences, theory, words};
use std::collections::BTreeMap;

/// Runs `property` on each seed, and names the first on which it fails.
fn for_seeds(usual: u64, mut property: impl FnMut(Choices)) {
    let given = std::env::var("SEEDS").ok();
    let range = given.as_ref().and_then(|range| range.split_once(".."));
    let seeds = range.map_or(0..usual, |(first, end)| first.parse().unwrap()..end.parse().unwrap());
    let fails = |&seed: &u64| {
        if given.is_some() {
            eprint!("seed {seed}\r");
        }
        std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| property(Choices::new(&[], seed)))).is_err()
    };
    assert_eq!(seeds.into_iter().find(fails), None, "this seed fails");
}

/// Neither outcome may be rarer than one in `odds`.
fn assert_mixed(counts: [usize; 2], odds: usize) {
    println!("{counts:?}");
    assert!(counts.iter().all(|count| count * odds > counts[0] + counts[1]), "{counts:?}");
}

fn assert_both_answers(usual: u64, property: fn(Choices) -> bool) {
    let mut counts = [0; 2];
    for_seeds(usual, |choices| counts[usize::from(property(choices))] += 1);
    assert_mixed(counts, 4);
}

fn assert_both_outcomes(usual: u64, mut property: impl FnMut(Choices) -> [usize; 2], odds: usize) {
    let mut counts = [0; 2];
    for_seeds(usual, |choices| counts.iter_mut().zip(property(choices)).for_each(|(sum, more)| *sum += more));
    assert_mixed(counts, odds);
}

#[test]
fn scripts_pass_their_checks_and_reach_every_rule() {
    let (mut counts, mut totals) = ([0; 2], BTreeMap::<String, u64>::new());
    for_seeds(400, |choices| {
        let (found, statistics) = scripts::answers_pass_their_checks(choices);
        found.iter().for_each(|answer| counts[usize::from(answer == "sat")] += 1);
        for (name, count) in
            statistics.lines().filter_map(|line| line.trim_matches(['(', ' ', ':', ')']).split_once(' '))
        {
            *totals.entry(name.into()).or_default() += count.parse::<u64>().unwrap();
        }
    });
    assert_mixed(counts, 3);
    let rules = "congruence inconsistent decompose clash cycle instantiate-1 instantiate-2 collapse-1 collapse-2 refine \
                 empty split-1 split-2 distinct cardinality pivots integer-branches size-axioms";
    assert!(rules.split(' ').all(|rule| totals[rule] > 0), "{totals:?}");
}

#[test]
fn mixed_scripts_give_the_planted_answers_alone_and_as_dimacs() {
    assert_both_outcomes(200, mixed::every_way_gives_the_planted_answer, 4);
}

#[test]
fn mixed_scripts_give_the_planted_answers_in_cubes() {
    let folder = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("mixed");
    assert_both_outcomes(100, |choices| mixed::cubes_give_the_planted_answer(choices, &folder), 5);
}

#[test]
fn scripts_about_collections_pass_their_checks() {
    assert_both_outcomes(150, collections::answers_pass_their_checks, 4);
}

#[test]
fn scripts_about_collections_give_the_same_answers_in_cubes() {
    let folder = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("collections");
    assert_both_outcomes(60, |choices| collections::cubes_give_the_same_answer(choices, &folder), 6);
}

#[test]
fn a_solver_with_a_history_answers_as_a_fresh_one() {
    assert_both_outcomes(200, api::history_does_not_matter, 3);
}

#[test]
fn the_theory_alone_agrees_with_the_calculus() {
    assert_both_outcomes(400, theory::agrees_with_the_calculus, 10);
}

#[test]
fn scripts_over_words_pass_their_checks() {
    assert_both_outcomes(100, words::answers_pass_their_checks, 4);
}

#[test]
fn measures_agree_with_enumeration() {
    assert_both_answers(500, sentences::measures_agree_with_enumeration);
}

#[test]
fn sentences_agree_with_enumeration() {
    assert_both_answers(400, sentences::sentences_agree_with_enumeration);
}

#[test]
fn a_sentence_or_its_negation_holds() {
    assert_both_answers(300, sentences::a_sentence_or_its_negation_holds);
}

#[test]
fn the_search_and_the_calculus_agree_on_conjunctions() {
    let agree = |mut choices: Choices| {
        let semantics = choices.pick(&SEMANTICS);
        let (mut generator, mut counts) = (Generator::new(choices, Level::Literals, semantics), [0; 2]);
        for _ in 0..10 {
            let literals = generator.formulas(16);
            let is_sat = generator.solver.check_assuming(&literals) == Ok(Answer::Sat);
            assert_eq!(generator.solver.check_by_calculus(&literals), Ok(Some(is_sat)));
            counts[usize::from(is_sat)] += 1;
        }
        counts
    };
    assert_both_outcomes(400, agree, 3);
}

/// Negates each assumption in turn, and counts the satisfiable problems among those.
fn refuse_for_others(solver: &mut Solver, certificate: &str, assumed: &[Term]) -> usize {
    solver.verify_certificate(certificate, assumed).unwrap();
    let is_refused = |&at: &usize| {
        let mut other = assumed.to_vec();
        other[at] = solver.not(other[at]).unwrap();
        let is_sat = solver.check_assuming(&other) == Ok(Answer::Sat);
        assert!(!is_sat || matches!(solver.verify_certificate(certificate, &other), Err(Error::Rejected(_))));
        is_sat
    };
    (0..assumed.len()).filter(is_refused).count()
}

#[test]
fn no_certificate_refutes_a_satisfiable_problem() {
    let mut refusals = 0;
    for_seeds(600, |mut choices| {
        let (level, semantics) =
            (choices.pick(&[Level::Connectives, Level::Measures, Level::NonLinear]), choices.pick(&SEMANTICS));
        let mut generator = Generator::new(choices, level, semantics);
        let (assumed, solver) = (generator.formulas(20), &mut generator.solver);
        match solver.check_assuming(&assumed).unwrap() {
            Answer::Sat => solver.check_model().unwrap(),
            Answer::Unknown(reason) => assert!(reason.to_string().contains("non-linear"), "{reason}"),
            Answer::Unsat => match solver.certificate() {
                Err(Error::NotCovered(reason)) => assert!(reason.contains("non-linear"), "{reason}"),
                certificate => refusals += refuse_for_others(solver, &certificate.unwrap(), &assumed),
            },
        }
    });
    assert!(refusals > 100, "{refusals}");
}

#[test]
fn every_sat_core_gives_the_same_answers() {
    for_seeds(60, |mut choices| {
        let mut cnf = String::from("p cnf 40 170\n");
        for position in 0..170 * 3 {
            cnf += &format!(
                "{}{} {}",
                choices.pick(&["", "-"]),
                1 + choices.below(40),
                if position % 3 == 2 { "0\n" } else { "" }
            );
        }
        let (level, semantics) = (choices.pick(&[Level::Connectives, Level::Linear]), choices.pick(&SEMANTICS));
        let script = scripts::script(&mut Generator::new(choices, level, semantics));
        let run = |core: &str| {
            let mut options = Options::default();
            (options.sat_core, options.check_models, options.timeout) = (Some(core.into()), true, shared::PATIENCE);
            (
                run_bytes(cnf.as_bytes(), &options).status,
                answers(&run_bytes(script.as_bytes(), &options).output).join(" "),
            )
        };
        let native = run("native");
        assert!(matches!(native.0, 10 | 20) && !native.1.contains("unknown"));
        sat_cores().for_each(|core| assert_eq!(run(core), native, "{core}\n{script}"));
    });
}

#[test]
fn damaged_inputs_are_survived() {
    let problems = [include_str!("../certificates/stored.smt2"), include_str!("../scripts/dimacs/finite-sort.cnf")];
    let damage = |choices: &mut Choices, text: &str| {
        let mut bytes = text.as_bytes().to_vec();
        for _ in 0..=choices.below(4) {
            let (at, from) = (choices.below(bytes.len()), choices.below(text.len() - 8));
            let end = (at + choices.below(8)).min(bytes.len());
            bytes.splice(at..end, text.bytes().skip(from).take(choices.below(8)));
        }
        bytes
    };
    for_seeds(500, |mut choices| {
        problems.iter().for_each(|problem| bytes::problem_is_survived(&damage(&mut choices, problem)));
        bytes::certificate_is_survived(&damage(&mut choices, include_str!("../certificates/stored.cert")));
        bytes::module_is_survived(&damage(&mut choices, include_str!("../variants/scripts/nat-greater.maude")));
    });
}
