//! Unifiers, variants and verdicts, against reduction of small ground instances.

use crate::theories::{Theory, are_equal, bindings, for_seeds, instance};
use fastrand::Rng;
use rdt_cdcl::maude::{Module, Substitution};
use rdt_cdcl::{Error, Unknown};

const INSTANCES: usize = 40;

/// The system that says that `substitution` has the instance `ground`.
fn matching(substitution: &Substitution, ground: &[(&str, String)]) -> Vec<String> {
    substitution.iter().map(|(variable, image)| format!("{image} =? {}", instance(variable, ground))).collect()
}

fn normalized<'v>(module: &Module, assignment: Vec<(&'v str, String)>) -> Vec<(&'v str, String)> {
    assignment.into_iter().map(|(variable, term)| (variable, module.reduce(&term).unwrap())).collect()
}

fn has_match(module: &Module, system: &[String]) -> bool {
    system.is_empty() || !module.unify(&system.join(" /\\ ")).unwrap().is_empty()
}

#[test]
fn unifiers_unify_and_cover_every_small_solution() {
    let mut solutions = 0;
    for_seeds(60, |theory, module, random| {
        let count = if theory.has_equations() { 1 } else { random.usize(1..=2) };
        let equations: Vec<[String; 2]> = (0..count).map(|_| theory.sides(random, theory.variables)).collect();
        let system = equations.iter().map(|sides| sides.join(" =? ")).collect::<Vec<_>>().join(" /\\ ");
        let unify =
            |system: &str| if theory.has_equations() { module.variant_unify(system) } else { module.unify(system) };
        let unifiers = unify(&system).unwrap_or_else(|error| panic!("{system}: {error}"));
        let solves = |by: &[(&str, String)]| {
            equations.iter().all(|[a, b]| are_equal(module, &instance(a, by), &instance(b, by)))
        };
        assert!(unifiers.iter().all(|unifier| solves(&bindings(unifier))), "{system}: {unifiers:?}");
        for _ in 0..INSTANCES {
            let ground = theory.assignment(random, theory.variables);
            let covers = |unifier| {
                let system = matching(unifier, &ground);
                has_match(module, &system)
                    || (theory.has_equations()
                        && module.satisfy(&system.join(" /\\ ").replace("=?", "=")).unwrap().is_some())
            };
            if solves(&ground) {
                assert!(unifiers.iter().any(covers), "{system} misses {ground:?}: {unifiers:?}");
                solutions += 1;
            }
        }
    });
    assert!(solutions > 1000, "{solutions}");
}

#[test]
fn variants_cover_the_normal_form_of_every_small_instance() {
    for_seeds(20, |theory, module, random| {
        let [term, _] = theory.sides(random, theory.variables);
        let variants = module.variants(&term).unwrap();
        assert!(variants.iter().all(|variant| are_equal(
            module,
            &variant.term,
            &instance(&term, &bindings(&variant.substitution))
        )));
        for _ in 0..if theory.has_equations() { INSTANCES / 4 } else { 1 } {
            let ground = normalized(module, theory.assignment(random, theory.variables));
            let value = module.reduce(&instance(&term, &ground)).unwrap();
            let is_covered = variants.iter().any(|variant| {
                has_match(
                    module,
                    &[matching(&variant.substitution, &ground), vec![format!("{} =? {value}", variant.term)]].concat(),
                )
            });
            assert!(is_covered, "{term} misses {ground:?}: {variants:?}");
        }
    });
}

/// Clauses of equations, each with its sign.
fn clauses(theory: &Theory, random: &mut Rng, variables: &[&str]) -> Vec<Vec<(bool, [String; 2])>> {
    let clause = |_| (0..random.usize(1..=2)).map(|_| (random.u8(..5) < 3, theory.sides(random, variables))).collect();
    (0..3).map(clause).collect()
}

#[test]
fn verdicts_agree_with_enumeration() {
    let mut counts = [0; 3];
    for_seeds(60, |theory, module, random| {
        let mut variables = theory.variables.to_vec();
        random.shuffle(&mut variables);
        variables.truncate(3);
        let clauses = clauses(theory, random, &variables);
        let literal = |(sign, sides): &(bool, [String; 2])| sides.join(if *sign { " = " } else { " != " });
        let clause = |clause: &Vec<_>| format!("({})", clause.iter().map(literal).collect::<Vec<_>>().join(" \\/ "));
        let formula = clauses.iter().map(clause).collect::<Vec<_>>().join(" /\\ ");
        let holds = |by: &[(&str, String)]| {
            clauses.iter().all(|clause| {
                clause.iter().any(|(sign, [a, b])| are_equal(module, &instance(a, by), &instance(b, by)) == *sign)
            })
        };
        match module.satisfy(&formula) {
            Ok(Some(witness)) => {
                assert!(
                    holds(&bindings(&witness)) && witness.iter().all(|(_, value)| !value.contains('#')),
                    "{formula}: {witness:?}"
                );
                counts[0] += 1;
            }
            Ok(None) => {
                let solution =
                    (0..2 * INSTANCES).map(|_| theory.assignment(random, &variables)).find(|ground| holds(ground));
                assert_eq!(solution, None, "{formula}");
                counts[1] += 1;
            }
            Err(Error::Unknown(Unknown::Incomplete(_))) if !theory.is_compact => counts[2] += 1,
            Err(error) => panic!("{formula}: {error}"),
        }
    });
    let [sat, unsat, unknown] = counts;
    assert!(sat < 4 * unsat && unsat < 4 * sat && 100 * unknown < sat, "{counts:?}");
}
