//! Unification and variants, side by side with Maude: `cargo bench --bench maude`. Both must find as many members.

use std::io::{self, BufRead, BufReader};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

const SUMS: &str = "sort T . op a : -> T [ctor] . op g : T -> T [ctor] . op _+_ : T T -> T [ctor assoc comm] .";
const EXCLUSIVE_OR: &str = "sorts Atom T . subsort Atom < T . ops a b : -> Atom [ctor] . op 0 : -> T [ctor] .
    op h : T -> Atom [ctor] . op _+_ : T T -> T [ctor assoc comm] . vars X Y : T .
    eq X + 0 = X [variant] . eq X + X = 0 [variant] . eq X + X + Y = Y [variant] .";
const MAXIMUM: &str = "sort T . ops 0 1 : -> T [ctor] . op _+_ : T T -> T [ctor assoc comm id: 0] .
    op max : T T -> T [comm] . vars X Y : T . eq max(X, X + Y) = X + Y [variant] .";

/// `count` copies of `summand`, each with its number in place of `#`.
fn sum(summand: &str, count: usize) -> String {
    (1..=count).map(|number| summand.replace('#', &number.to_string())).collect::<Vec<_>>().join(" + ")
}

/// A name, the declarations, and a command.
fn problems() -> [(&'static str, &'static str, String); 8] {
    let (x, y) = (|count| sum("X#:T", count), |count| sum("Y#:T", count));
    let pairs = |count| format!("filtered variant unify {} =? h(a) + h(b)", sum("h(X#:T)", count));
    [
        ("AC, 4 by 4", SUMS, format!("unify {} =? {}", x(4), y(4))),
        ("AC, 4 by 3, irredundant", SUMS, format!("irredundant unify {} =? {}", x(4), y(3))),
        ("AC, with free symbols", SUMS, format!("irredundant unify {} + g(U:T) =? {} + g(V:T)", x(3), y(2))),
        ("xor, unifiers of 2 by 2", EXCLUSIVE_OR, format!("filtered variant unify {} =? {}", x(2), y(2))),
        ("xor, variants of 3", EXCLUSIVE_OR, format!("get irredundant variants {}", x(3))),
        ("xor, 6 hashes", EXCLUSIVE_OR, pairs(6)),
        ("xor, 8 hashes", EXCLUSIVE_OR, pairs(8)),
        ("max, variants of 4", MAXIMUM, "get irredundant variants max(max(X, Y), max(U:T, V:T))".into()),
    ]
}

/// The members that are printed, and the best time of three.
fn measure(program: &str, flags: &[&str], file: &Path) -> io::Result<(usize, f64)> {
    let mut best = (0, f64::INFINITY);
    for _ in 0..3 {
        let start = Instant::now();
        let mut child =
            Command::new(program).args(flags).arg(file).stdin(Stdio::null()).stdout(Stdio::piped()).spawn()?;
        let lines = BufReader::new(child.stdout.take().expect("it is piped")).lines().map_while(Result::ok);
        let members = lines.filter(|line| line.starts_with("Unifier ") || line.starts_with("Variant ")).count();
        child.wait()?;
        best = (members, best.1.min(start.elapsed().as_secs_f64()));
    }
    Ok(best)
}

fn main() -> io::Result<()> {
    if !std::env::args().any(|argument| argument == "--bench")
        || Command::new("maude").arg("--version").output().is_err()
    {
        println!("This needs `cargo bench`, and `maude` on the PATH.");
        return Ok(());
    }
    let file = Path::new(env!("CARGO_TARGET_TMPDIR")).join("problem.maude");
    println!("| Problem | Members | rdt-cdcl | Maude | Ratio |\n|---|---|---|---|---|");
    for (name, declarations, command) in problems() {
        std::fs::write(&file, format!("set include BOOL off .\nfmod M is {declarations} endfm\n{command} .\nquit\n"))?;
        let (members, ours) = measure(env!("CARGO_BIN_EXE_rdt-cdcl"), &[], &file)?;
        let (their_members, theirs) = measure("maude", &["-no-banner", "-no-prelude", "-no-wrap", "-batch"], &file)?;
        assert_eq!(members, their_members, "{name}");
        println!("| {name} | {members} | {ours:.3} s | {theirs:.3} s | {:.3} |", ours / theirs);
    }
    Ok(())
}
