//! What verifiers need: patterns and their limits in the library, and the binary behind Why3.

use rdt_cdcl::{Answer, Error, Function, Operator, Solver, Sort, Term, Unknown};
use std::path::PathBuf;
use std::process::Command;

const BINARY: &str = env!("CARGO_BIN_EXE_rdt-cdcl");

/// A solver that instantiates by patterns alone, with the functions `f` and `g` on integers and a constant `x`.
fn verifier() -> Result<(Solver, [Function; 2], Term), Error> {
    let mut solver = Solver::new();
    solver.set_model_based_instantiation(false);
    let f = solver.declare_function("f", &[Sort::INT], Sort::INT)?;
    let g = solver.declare_function("g", &[Sort::INT], Sort::INT)?;
    let x = solver.declare_const("x", Sort::INT)?;
    Ok((solver, [f, g], x))
}

/// `function(argument) < 0`
fn is_negative(solver: &mut Solver, function: Function, argument: Term) -> Result<Term, Error> {
    let (result, zero) = (solver.apply(function, &[argument])?, solver.int(0)?);
    solver.apply(Operator::Lt, &[result, zero])
}

#[test]
fn a_pattern_decides_which_instances_there_are() -> Result<(), Error> {
    let (mut solver, [f, g], x) = verifier()?;
    let (pattern, body) = (solver.apply(g, &[x])?, is_negative(&mut solver, f, x)?);
    let axiom = solver.forall_with_patterns(&[x], &[&[pattern]], body)?;
    let (body, seven) = (is_negative(&mut solver, g, x)?, solver.int(7)?);
    let goal = is_negative(&mut solver, f, seven)?;
    let denial = solver.apply(Operator::Not, &[goal])?;
    solver.assert(axiom)?;
    solver.assert(denial)?;
    assert!(matches!(solver.check(), Answer::Unknown(Unknown::Incomplete(_))));

    let trigger = is_negative(&mut solver, g, seven)?;
    let unrelated = solver.forall_with_patterns(&[x], &[&[]], body)?;
    solver.assert(unrelated)?;
    solver.assert(trigger)?;
    assert_eq!(solver.check(), Answer::Unsat);
    assert_eq!(solver.used_axioms()?, [axiom]);
    Ok(())
}

#[test]
fn a_failed_goal_leaves_a_candidate_model_only_on_request() -> Result<(), Error> {
    let (mut solver, [f, _], x) = verifier()?;
    let (pattern, body) = (solver.apply(f, &[x])?, is_negative(&mut solver, f, x)?);
    let axiom = solver.forall_with_patterns(&[x], &[&[pattern]], body)?;
    let seven = solver.int(7)?;
    let fact = solver.equal(x, seven)?;
    solver.assert(axiom)?;
    solver.assert(fact)?;
    assert!(matches!(solver.check(), Answer::Unknown(_)));
    assert!(solver.value(x).is_err());
    solver.set_candidate_models(true);
    assert!(matches!(solver.check(), Answer::Unknown(_)));
    assert_eq!(solver.value(x)?, seven);
    Ok(())
}

#[test]
fn the_resource_limit_ends_a_matching_loop() -> Result<(), Error> {
    let (mut solver, [f, g], x) = verifier()?;
    let (here, next) = (solver.apply(f, &[x])?, solver.apply(g, &[x])?);
    let there = solver.apply(f, &[next])?;
    let climbs = solver.apply(Operator::Lt, &[here, there])?;
    let axiom = solver.forall_with_patterns(&[x], &[&[here]], climbs)?;
    let start = is_negative(&mut solver, f, x)?;
    solver.assert(axiom)?;
    solver.assert(start)?;
    solver.set_resource_limit(Some(100));
    assert_eq!(solver.check(), Answer::Unknown(Unknown::ResourceLimit));
    Ok(())
}

fn scratch_file(name: &str, content: &str) -> PathBuf {
    let path = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(name);
    std::fs::write(&path, content).unwrap();
    path
}

const PROGRAM: &str = "
module Counting
  use int.Int
  use list.List
  use list.Length
  use list.Append

  let rec count (items: list 'a) : int
    variant { items }
    ensures { result = length items }
  = match items with Nil -> 0 | Cons _ rest -> 1 + count rest end

  goal longer: forall x: int, front back. length (front ++ Cons x back) > length front
  goal untrue: forall items: list int. length items > 0
end";

#[test]
#[ignore = "needs why3"]
fn why3_proves_the_true_goals_and_not_the_false_one() {
    // The prover's section is that of the manual.
    let manual = include_str!("../docs/verifiers.md");
    let prover = manual.split("```ini").nth(1).and_then(|rest| rest.split("```").next()).unwrap();
    let prover = prover.replace("command = \"rdt-cdcl", &format!("command = \"{BINARY}"));
    let config = scratch_file("why3.conf", &format!("[main]\nmagic = 14\nmemlimit = 4000\n{prover}"));
    let mut why3 = Command::new("why3");
    why3.args(["prove", "-P", "rdt-cdcl", "-t", "20", "-C"]).arg(config).arg(scratch_file("counting.mlw", PROGRAM));
    let output = String::from_utf8(why3.output().unwrap().stdout).unwrap();
    let verdicts = output.split("Prover result is: ").skip(1);
    let proved: Vec<bool> = verdicts.map(|verdict| verdict.starts_with("Valid")).collect();
    assert_eq!(proved, [true, true, false], "{output}");
}

#[test]
fn a_failed_goal_puts_nothing_on_standard_error_for_a_verifier_on_a_pipe() {
    let script = "(set-option :AUTO_CONFIG false)(set-option :MBQI false)(set-option :CASE_SPLIT 3)
        (declare-fun f (Int) Int)(assert (forall ((x Int)) (! (> (f x) 0) :pattern ((f x)))))(check-sat)";
    let script = scratch_file("failed-goal.smt2", script);
    let run = |flags: &[&str]| {
        let done = Command::new(BINARY).args(flags).stdin(std::fs::File::open(&script).unwrap()).output().unwrap();
        (String::from_utf8(done.stdout).unwrap(), String::from_utf8(done.stderr).unwrap())
    };
    assert_eq!(run(&["-in"]), ("unknown\n".into(), String::new()));
    assert!(run(&["-in", "--verbose"]).1.contains("the patterns give no further instance"));
}
