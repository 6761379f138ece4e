//! Inputs that are deep, long, exponential when written out, or broken at random.

use rdt_cdcl::script::{Options, run_bytes};
use std::time::Duration;

/// Far more levels than the stack of a test thread has room for.
const DEPTH: usize = 100_000;
const NAT: &str = "(declare-datatype Nat ((zero) (s (p Nat))))(declare-const x Nat)";

fn output(script: &str) -> String {
    run_bytes(script.as_bytes(), &Options::default()).output
}

#[test]
fn a_deep_term_is_read_and_its_value_printed() {
    let term = format!("{}zero{}", "(s ".repeat(DEPTH), ")".repeat(DEPTH));
    let printed = output(&format!("{NAT}(assert (= x {term}))(check-sat)(get-value (x {term}))"));
    assert!(printed == format!("sat\n((x {term}) ({term} {term}))\n"));
}

#[test]
fn binders_and_annotations_nest_deeply() {
    for (open, close) in [("(let ((x (s x))) ", ")"), ("(match (s x) ((x ", ")))"), ("(! ", " :weight 1)")] {
        let formula = format!("{}(distinct x x){}", open.repeat(DEPTH), close.repeat(DEPTH));
        assert_eq!(output(&format!("{NAT}(assert {formula})(check-sat)")), "unsat\n");
    }
}

#[test]
fn a_deep_sort_is_refused() {
    let script = format!("(declare-const x {}Int{})", "(List ".repeat(DEPTH), ")".repeat(DEPTH));
    assert!(output(&script).contains("beyond the limits"));
}

#[test]
fn an_exponential_value_is_printed_with_sharing_and_reads_back() {
    let tree = "(declare-datatype Tree ((leaf) (fork (left Tree) (right Tree))))(declare-const t Tree)";
    let problem =
        format!("{tree}(assert (= t (let ((a leaf)) {}a{})))", "(let ((a (fork a a))) ".repeat(100), ")".repeat(100));
    let printed = output(&format!("{problem}(check-sat)(get-value (t))"));
    assert!(printed.len() < 5000);
    let value = printed.strip_prefix("sat\n((t ").and_then(|rest| rest.strip_suffix("))\n")).unwrap();
    assert_eq!(output(&format!("{problem}(assert (distinct t {value}))(check-sat)")), "unsat\n");
}

#[test]
fn an_error_far_into_the_input_has_its_line_and_column() {
    for line_end in ["\n", "\r\n", "\r"] {
        let script = format!("(assert true) ; é{line_end}").repeat(DEPTH) + "(assert (and |é| oops))";
        assert_eq!(
            output(&script.replace("|é|", "(! true :named |é|)")),
            format!("(error \":{}:34: unknown symbol oops\")\n", DEPTH + 1)
        );
    }
}

#[test]
fn latin_1_reads_like_utf_8() {
    let script = "; größer\n(declare-const |é| Bool)(assert |é|)(check-sat)(get-value (|é|))";
    let latin: Vec<u8> = script.chars().map(|c| u8::try_from(c).unwrap()).collect();
    assert_eq!(run_bytes(&latin, &Options::default()).output, "sat\n((|é| true))\n");
}

#[test]
fn an_empty_file_gets_a_warning() {
    let diagnostics = |input: &[u8]| run_bytes(input, &Options::default()).diagnostics;
    assert_eq!(diagnostics(b"\xef\xbb\xbf\r\n"), ": warning: the input is empty\n");
    assert_eq!(diagnostics(b"; nothing to do\n"), "");
}

#[test]
fn limits_hold_while_reading() {
    let (mut timed, mut small) = (Options::default(), Options::default());
    (timed.timeout, small.memory_limit) = (Some(Duration::ZERO), Some(1));
    let declarations: String = (0..DEPTH).map(|i| format!("(declare-const p{i} Bool)")).collect();
    for options in [timed, small] {
        assert_eq!(run_bytes(declarations.as_bytes(), &options).output, "unknown\n");
        assert!(run_bytes("1 2 0\n".repeat(DEPTH).as_bytes(), &options).output.ends_with("s UNKNOWN\n"));
    }
}

#[test]
fn damaged_scripts_get_well_formed_errors() {
    let (mut random, mut options) = (fastrand::Rng::with_seed(3), Options::default());
    options.conflict_limit = Some(100);
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/scripts");
    let files = ["language", "dimacs"].iter().flat_map(|name| folder.join(name).read_dir().unwrap());
    let mut paths: Vec<_> = files.map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    for path in paths {
        let text = std::fs::read_to_string(path).unwrap().replace('(', "( ").replace(')', " )");
        let tokens: Vec<&str> =
            text.lines().filter(|line| !line.starts_with(';')).flat_map(|line| line.split(' ').chain(["\n"])).collect();
        for _ in 0..200 {
            let mut damaged = tokens.clone();
            for _ in 0..random.usize(1..4) {
                let other = tokens[random.usize(..tokens.len())];
                damaged[random.usize(..tokens.len())] =
                    if random.bool() { other } else { random.choice(["", "()", "0", "_"]).unwrap() };
            }
            let transcript = run_bytes(damaged.join(" ").as_bytes(), &options);
            for error in transcript.output.lines().filter(|line| line.starts_with("(error")) {
                assert!(transcript.status == 1 && error.matches('"').count() == 2 && error.ends_with("\")"), "{error}");
            }
        }
    }
}

#[test]
fn a_long_list_takes_its_sort_from_its_place() {
    let either = "(declare-datatype Either (par (A B) ((left (a A)) (right (b B)))))";
    let list = format!("{}nil{}", "(insert (left 1) ".repeat(DEPTH), ")".repeat(DEPTH));
    let script = format!("{either}(define-const l (List (Either Int Bool)) {list})(simplify (head l))");
    assert_eq!(output(&script), "((as left (Either Int Bool)) 1)\n");
}

#[test]
fn a_ring_of_many_functions_terminates_only_if_a_call_shrinks_its_argument() {
    const COUNT: usize = 200;
    for (last_argument, answer) in [("(p v)", "sat\n"), ("(s v)", "unknown\n")] {
        let heads: String = (0..COUNT).map(|i| format!("(f{i} ((v Nat)) Bool)")).collect();
        let bodies: String = (1..COUNT).map(|i| format!("(f{i} v)")).collect();
        let last = format!("(ite (= v zero) true (not (f0 {last_argument})))");
        assert_eq!(output(&format!("{NAT}(define-funs-rec ({heads}) ({bodies}{last}))(check-sat)")), answer);
    }
}

#[test]
fn a_long_chain_of_definitions_is_expanded_once() {
    let chain: String = (0..DEPTH).map(|i| format!("(define-fun f{} ((v Nat)) Nat (f{i} (s v)))", i + 1)).collect();
    let script = format!("{NAT}(define-fun f0 ((v Nat)) Nat v){chain}(check-sat (= x (f{DEPTH} x)))");
    assert_eq!(output(&script), "unsat\n");
}

#[test]
fn long_chains_and_wide_distincts_of_integers_take_few_pivots() {
    const COUNT: usize = 3000;
    let names: String = (0..COUNT).map(|i| format!(" v{i}")).collect();
    let constants: String = (0..COUNT).map(|i| format!("(declare-const v{i} Int)")).collect();
    for (formula, answer) in [
        (format!("(distinct{names})"), "sat\n"),
        (format!("(<{names})"), "sat\n"),
        (format!("(< 0{names} {})", COUNT + 1), "sat\n"),
        (format!("(< 0{names} {COUNT})"), "unsat\n"),
        (format!("(<{names} v0)"), "unsat\n"),
    ] {
        let mut options = Options::default();
        (options.check_models, options.statistics) = (true, true);
        let run = run_bytes(format!("{constants}(assert {formula})(check-sat)").as_bytes(), &options);
        let pivots = run.diagnostics.lines().find_map(|line| line.strip_prefix(" :pivots ")).unwrap();
        assert!(run.output == answer && pivots.parse::<usize>().unwrap() < 100, "{} {pivots}", run.output);
    }
}
