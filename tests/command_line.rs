//! The binary, as shells and client libraries drive it.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdout, Command, Stdio};

const BINARY: &str = env!("CARGO_BIN_EXE_rdt-cdcl");

fn spawn(flags: &[&str]) -> Child {
    Command::new(BINARY)
        .args(flags)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap()
}

/// The exit status, the output and the diagnostics.
fn run(flags: &[&str], input: &[u8]) -> (i32, String, String) {
    let mut child = spawn(flags);
    child.stdin.take().unwrap().write_all(input).unwrap();
    let done = child.wait_with_output().unwrap();
    (done.status.code().unwrap(), String::from_utf8(done.stdout).unwrap(), String::from_utf8(done.stderr).unwrap())
}

struct Dialogue {
    child: Child,
    replies: BufReader<ChildStdout>,
}

impl Dialogue {
    fn new(flags: &[&str]) -> Self {
        let mut child = spawn(flags);
        Self { replies: BufReader::new(child.stdout.take().unwrap()), child }
    }

    fn ask(&mut self, commands: &str) -> String {
        self.child.stdin.as_mut().unwrap().write_all(commands.as_bytes()).unwrap();
        let mut reply = String::new();
        self.replies.read_line(&mut reply).unwrap();
        reply.trim_end().into()
    }
}

impl Drop for Dialogue {
    fn drop(&mut self) {
        let _ = (self.child.kill(), self.child.wait());
    }
}

/// Random clauses near the threshold, over too many variables for any test to wait for.
fn hard_problem() -> String {
    let mut random = fastrand::Rng::with_seed(1);
    let mut literal =
        || if random.bool() { format!("p{}", random.u32(..900)) } else { format!("(not p{})", random.u32(..900)) };
    let clauses: String = (0..4100).map(|_| format!("(or {} {} {})", literal(), literal(), literal())).collect();
    (0..900).map(|i| format!("(declare-const p{i} Bool)")).collect::<String>()
        + &format!("(define-const hard Bool (and {clauses}))")
}

#[test]
fn the_exit_status_tells_errors_usage_and_dimacs_answers_apart() {
    assert_eq!(run(&[], b"(check-sat)").0, 0);
    assert_eq!(run(&[], b"").0, 0);
    assert_eq!(run(&[], b"(assert 1)(check-sat)").0, 1);
    assert_eq!(run(&["no-such-file.smt2"], b"").0, 1);
    assert_eq!(run(&["--timeout", "soon"], b"").0, 2);
    assert_eq!(run(&["--disable", "nothing"], b"").0, 2);
    assert_eq!(run(&["--disable", "split-records,stable,target-phases,vivify,subsume,eliminate"], b"").0, 0);
    assert_eq!(run(&["-"], b"p cnf 1 1\n1 0\n"), (10, "s SATISFIABLE\nv 1 0\n".into(), String::new()));
    assert_eq!(run(&[], b"p cnf 1 2\n1 0 -1 0\n").0, 20);
    assert_eq!(run(&[], b"p cnf 1 2\n1 x").0, 1);
}

#[test]
fn an_error_shows_its_line_with_a_caret() {
    let expected = "<stdin>:2:9: error: unknown symbol flase; did you mean false?\n  (assert flase)\n          ^\n";
    assert_eq!(run(&[], b"(push)\n(assert flase)\n").2, expected);
}

#[test]
fn gzip_is_unpacked_and_a_cut_archive_is_an_error() {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packer.write_all(b"p cnf 1 2\n1 0 -1 0\n").unwrap();
    let packed = packer.finish().unwrap();
    assert_eq!(run(&[], &packed).0, 20);
    assert_eq!(run(&[], &packed[..packed.len() - 12]).0, 1);
}

#[test]
fn xz_and_bzip2_are_unpacked_and_a_cut_archive_is_an_error() {
    for packed in [&include_bytes!("packed/unsat.cnf.xz")[..], include_bytes!("packed/unsat.cnf.bz2")] {
        assert_eq!(run(&[], packed).0, 20);
        (1..packed.len()).step_by(5).for_each(|end| assert_eq!(run(&[], &packed[..end]).0, 1, "{end}"));
    }
}

#[test]
fn a_parameter_sets_the_option_of_its_name_also_after_a_reset() {
    let script = "(declare-datatype N ((z) (s (p N))))(assert (distinct (p z) z))(check-sat)";
    let twice = format!("{script}(reset){script}");
    assert_eq!(run(&["-smt2", "smt.random_seed=42", "auto_config=false", "-in"], twice.as_bytes()).1, "sat\nsat\n");
    assert_eq!(run(&["selector-semantics=designated"], twice.as_bytes()).1, "unsat\nunsat\n");
    assert_eq!(run(&["timeout=soon"], b"").0, 2);
    assert!(run(&["n=3.smt2"], b"").2.contains("cannot read n=3.smt2"));
    assert!(run(&["--verify", "n=3"], b"").2.contains("cannot read n=3"));
}

#[test]
fn the_flags_of_cvc5_work() {
    let flags = "--lang smt2 -L smt2.6 --tlimit=600000 --tlimit-per 600000 --produce-unsat-cores -q -i --seed=3 \
                 --strings-exp --no-interactive --force-logic=ALL";
    let script = b"(assert (! true :named a))(assert (! false :named b))(check-sat)(get-unsat-core)";
    assert_eq!(run(&Vec::from_iter(flags.split(' ')), script), (0, "unsat\n(b)\n".into(), String::new()));
    assert_eq!(run(&["--lang=sygus"], b"").0, 2);
    assert_eq!(run(&["--tlimit-per=50"], (hard_problem() + "(check-sat hard)").as_bytes()).1, "unknown\n");
}

#[test]
fn a_reply_comes_with_the_last_parenthesis_of_its_command() {
    let mut solver = Dialogue::new(&[]);
    assert_eq!(solver.ask("(check-sat)"), "sat");
    assert_eq!(solver.ask("(assert false)(check-sat)(echo \"unfin"), "unsat");
    assert_eq!(solver.ask("ished\")"), "\"unfinished\"");
}

#[test]
fn earlier_answers_do_not_wait_for_a_long_check() {
    let mut solver = Dialogue::new(&[]);
    assert_eq!(solver.ask(&format!("{}(echo \"read\")", hard_problem())), "\"read\"");
    assert_eq!(solver.ask(&format!("{}(check-sat hard)", "(check-sat)".repeat(200))), "sat");
    assert!((1..200).all(|_| solver.ask("") == "sat"));
}

#[test]
fn a_check_that_times_out_leaves_the_session_usable() {
    let mut solver = Dialogue::new(&["-t:200"]);
    assert_eq!(solver.ask(&format!("{}(push)(assert hard)(check-sat)", hard_problem())), "unknown");
    assert_eq!(solver.ask("(get-info :reason-unknown)"), "(:reason-unknown timeout)");
    assert_eq!(solver.ask("(pop)(set-option :timeout 600000)(check-sat)"), "sat");
}

#[cfg(unix)]
#[test]
fn ctrl_c_ends_the_running_check_only() {
    // Nothing shows when the check has begun. A signal that comes before it ends the process, so wait longer.
    let interrupted = |wait| {
        let mut solver = Dialogue::new(&[]);
        solver.ask(&format!("{}(push)(assert hard)(echo \"\")(check-sat)", hard_problem()));
        std::thread::sleep(std::time::Duration::from_millis(wait));
        let signal = format!("kill -INT {}", solver.child.id());
        assert!(Command::new("sh").args(["-c", &signal]).status().unwrap().success());
        (solver.ask("") == "unknown").then_some(solver)
    };
    let mut solver = [20, 200, 2000, 20_000].into_iter().find_map(interrupted).unwrap();
    assert_eq!(solver.ask("(get-info :reason-unknown)"), "(:reason-unknown interrupted)");
    assert_eq!(solver.ask("(pop)(check-sat)"), "sat");
}

#[test]
fn the_time_limit_holds_while_waiting_for_input() {
    let cases = [("", "timeout"), ("(declare-const x Int)(assert", "timeout"), ("p cnf 1 1\n1", "s UNKNOWN")];
    for (input, reply) in cases {
        let mut solver = Dialogue::new(&["--timeout=1"]);
        assert_eq!(solver.ask(input), reply);
        assert_eq!(solver.replies.read_line(&mut String::new()).unwrap(), 0);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn memory_that_the_system_refuses_is_a_limit_and_no_abort() {
    let command = format!("ulimit -v 300000; (echo '(assert (and'; yes '(((((((((((((((') | '{BINARY}'");
    let done = Command::new("sh").args(["-c", &command]).output().unwrap();
    assert_eq!((done.status.code(), &done.stdout[..]), (Some(0), &b"unknown\n"[..]), "{done:?}");
    assert!(String::from_utf8_lossy(&done.stderr).contains("the memory limit was reached"));
}

#[test]
fn a_file_that_overruns_its_limit_does_not_hold_up_the_others() {
    let other = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/packed/unsat.cnf.xz");
    let mut solver = Dialogue::new(&["--timeout=2", "absent.smt2", "-", other]);
    assert!(solver.ask("(check-sat)").starts_with("absent.smt2: error ("));
    assert!(solver.ask("").starts_with("-: sat unknown ("));
    assert!(solver.ask("").contains("unsat.cnf.xz: unsat ("));
    assert_eq!(solver.child.wait().unwrap().code(), Some(1));
}

#[test]
fn json_has_the_answers_wherever_the_replies_go() {
    let script = b"(echo \"\nunsat\n\")(check-sat)(set-option :regular-output-channel \"stderr\")(check-sat false)";
    let line: serde_json::Value = serde_json::from_str(&run(&["--json"], script).1).unwrap();
    assert_eq!(line["answers"], serde_json::json!(["sat", "unsat"]));
}

#[test]
fn a_closed_output_is_a_quiet_exit() {
    let mut child = spawn(&[]);
    drop(child.stdout.take());
    child.stdin.take().unwrap().write_all("(check-sat)".repeat(100).as_bytes()).unwrap();
    let done = child.wait_with_output().unwrap();
    assert_eq!((done.status.code(), done.stderr), (Some(0), Vec::new()));
}

#[test]
fn easy_smt_drives_it() -> std::io::Result<()> {
    use easy_smt::{ContextBuilder, Response};
    let mut context = ContextBuilder::new().solver(BINARY).solver_args(["-smt2", "-in", "-v:0"]).build()?;
    let x = context.declare_const("x", context.int_sort())?;
    context.assert(context.eq(context.plus(x, x), context.numeral(14)))?;
    assert_eq!(context.check()?, Response::Sat);
    let values = context.get_value(vec![x])?;
    assert_eq!(context.get_u8(values[0].1), Some(7));
    context.push()?;
    context.assert(context.lt(x, context.numeral(0)))?;
    assert_eq!(context.check()?, Response::Unsat);
    context.pop()?;
    assert!(context.assert(x).is_err());
    assert_eq!(context.check()?, Response::Sat);
    context.exit()
}

#[derive(Clone, Copy)]
struct AsText;

impl rsmt2::parse::IdentParser<String, String, &str> for AsText {
    fn parse_ident(self, text: &str) -> rsmt2::SmtRes<String> {
        Ok(text.into())
    }

    fn parse_type(self, text: &str) -> rsmt2::SmtRes<String> {
        Ok(text.into())
    }
}

impl rsmt2::parse::ModelParser<String, String, String, &str> for AsText {
    fn parse_value(self, text: &str, _: &String, _: &[(String, String)], _: &String) -> rsmt2::SmtRes<String> {
        Ok(text.into())
    }
}

#[test]
fn rsmt2_drives_it() -> rsmt2::SmtRes<()> {
    let mut solver = rsmt2::Solver::new(rsmt2::SmtConf::z3(BINARY), AsText)?;
    writeln!(solver, "(declare-datatype Nat ((zero) (s (p Nat))))")?;
    solver.declare_const("x", "Nat")?;
    solver.declare_fun("f", ["Nat"], "Bool")?;
    solver.assert("(and (= x (s zero)) (f x))")?;
    assert!(solver.check_sat()?);
    let model = solver.get_model()?;
    assert_eq!(model[0], ("x".into(), Vec::new(), "Nat".into(), "(s zero)".into()));
    assert_eq!((model[1].0.as_str(), model[1].1.len()), ("f", 1));
    let switch = solver.get_actlit()?;
    solver.assert_act(&switch, "(= x zero)")?;
    assert!(!solver.check_sat_act([&switch])?);
    solver.kill()
}
