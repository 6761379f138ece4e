//! Runs this solver and its installed peers over folders of SMT-LIB or CNF files: `cargo bench --bench compare -- DIR`.

#[path = "../models/mod.rs"]
mod models;
mod plot;
mod run;
#[path = "../shapes/mod.rs"]
mod shapes;

use clap::{CommandFactory, Parser};
use run::{Contender, Verdict};
use std::error::Error;
use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

const SMTLIB_PEERS: &[&str] = &["z3", "cvc5 --incremental", "yices-smt2 --incremental"];
const CNF_PEERS: &[&str] = &["cadical -q -n", "kissat -q -n", "varisat", "splr -q -C -r -"];

/// Runs rdt-cdcl and its peers on each file in turn, and writes a table and a cactus plot. Stops if two disagree.
#[derive(Parser)]
#[command(bin_name = "cargo bench --bench compare --")]
struct Flags {
    /// Files, or folders to search for `.smt2` and `.cnf` files
    inputs: Vec<PathBuf>,
    /// Also run the built-in generated problems
    #[arg(long)]
    shapes: bool,
    /// Also run the built-in puzzles, protocols and timetables
    #[arg(long)]
    models: bool,
    /// Seconds for each file
    #[arg(long, default_value_t = 10.0)]
    timeout: f64,
    /// Run this command, with the file appended, in place of the peers found on the PATH
    #[arg(long, value_name = "COMMAND")]
    peer: Vec<String>,
    /// Also run rdt-cdcl with these flags
    #[arg(long, value_name = "FLAGS", allow_hyphen_values = true)]
    variant: Vec<String>,
    /// Run no peers
    #[arg(long, conflicts_with = "peer")]
    alone: bool,
    /// Where table.md, times.tsv and cactus.svg go
    #[arg(long, default_value = "target/compare")]
    out: PathBuf,
    /// Cargo passes this to every benchmark
    #[arg(long, hide = true)]
    bench: bool,
}

fn is_cnf(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "cnf")
}

fn collect(path: &Path, files: &mut Vec<PathBuf>) -> Result<(), Box<dyn Error>> {
    if fs::metadata(path).map_err(|error| format!("{}: {error}", path.display()))?.is_dir() {
        fs::read_dir(path)?.try_for_each(|entry| collect(&entry?.path(), files))?;
    } else if is_cnf(path) || path.extension().is_some_and(|extension| extension == "smt2") {
        files.push(path.to_owned());
    }
    Ok(())
}

fn contenders(flags: &Flags, cnf: bool) -> Vec<Contender> {
    let own = std::iter::once("").chain(flags.variant.iter().map(String::as_str)).map(Contender::own);
    let known = if flags.alone || !flags.peer.is_empty() { &[] } else { [SMTLIB_PEERS, CNF_PEERS][usize::from(cnf)] };
    let installed = known.iter().map(|command| Contender::peer(command)).filter(Contender::is_installed);
    own.chain(installed).chain(flags.peer.iter().map(|command| Contender::peer(command))).collect()
}

/// For each contender, its time on each file that it solved.
fn race(contenders: &[Contender], files: &[PathBuf], limit: Duration) -> Result<Vec<Vec<Option<f64>>>, Box<dyn Error>> {
    let mut times = vec![Vec::new(); contenders.len()];
    for file in files {
        let runs = contenders.iter().map(|contender| contender.run(file, limit)).collect::<Result<Vec<_>, _>>()?;
        for (at, run) in runs.iter().enumerate() {
            if let Some(other) = runs[..at].iter().position(|other| other.contradicts(run)) {
                let (a, b) = (&contenders[other].name, &contenders[at].name);
                return Err(format!("{a} and {b} disagree on {}", file.display()).into());
            }
        }
        let checks = runs.iter().map(|run| run.verdicts.len()).max().unwrap_or(0).max(1);
        for (run, times) in runs.iter().zip(&mut times) {
            let is_solved = run.verdicts.len() == checks && !run.verdicts.contains(&Verdict::Unknown);
            times.push(run.seconds.filter(|_| is_solved));
        }
        eprintln!("{}", row(file, times.iter().map(|times| times[times.len() - 1])));
    }
    Ok(times)
}

fn row(file: &Path, times: impl Iterator<Item = Option<f64>>) -> String {
    let cells = times.map(|time| time.map_or("\t-".into(), |seconds| format!("\t{seconds:.4}")));
    std::iter::once(file.display().to_string()).chain(cells).collect()
}

fn table(contenders: &[Contender], times: &[Vec<Option<f64>>], limit: f64) -> Result<String, std::fmt::Error> {
    let common: Vec<usize> = (0..times[0].len()).filter(|&at| times.iter().all(|times| times[at].is_some())).collect();
    let mut table = format!(
        "| Solver | Solved of {} | PAR-2 (s) | Time on the {} that all solved (s) |\n|---|---|---|---|\n",
        times[0].len(),
        common.len()
    );
    for (contender, times) in contenders.iter().zip(times) {
        let par2: f64 = times.iter().map(|time| time.unwrap_or(2.0 * limit)).sum();
        let shared = common.iter().filter_map(|&at| times[at]).fold(0.0, |sum, time| sum + time);
        writeln!(table, "| {} | {} | {par2:.2} | {shared:.2} |", contender.name, times.iter().flatten().count())?;
    }
    Ok(table)
}

fn compare(flags: &Flags) -> Result<(), Box<dyn Error>> {
    let mut files = Vec::new();
    flags.inputs.iter().try_for_each(|input| collect(input, &mut files))?;
    files.sort();
    fs::create_dir_all(&flags.out)?;
    let shapes = shapes::ALL.iter().filter(|_| flags.shapes).map(|&(name, shape, size)| (name, size, shape(size)));
    let models = models::ALL.iter().filter(|_| flags.models);
    for (name, size, script) in shapes.chain(models.map(|&(name, model, _, size)| (name, size, model(size).script()))) {
        files.push(flags.out.join(format!("{name}-{size}.smt2")));
        fs::write(&files[files.len() - 1], script)?;
    }
    let cnf = is_cnf(files.first().ok_or("no .smt2 or .cnf files")?);
    if files.iter().any(|file| is_cnf(file) != cnf) {
        return Err("SMT-LIB and CNF files have different peers: compare them in separate runs".into());
    }
    let contenders = contenders(flags, cnf);
    let names: Vec<&str> = contenders.iter().map(|contender| contender.name.as_str()).collect();
    let mut listing = format!("file\t{}\n", names.join("\t"));
    eprint!("{listing}");
    let times = race(&contenders, &files, Duration::try_from_secs_f64(flags.timeout)?)?;
    for (at, file) in files.iter().enumerate() {
        writeln!(listing, "{}", row(file, times.iter().map(|times| times[at])))?;
    }
    let table = table(&contenders, &times, flags.timeout)?;
    fs::write(flags.out.join("times.tsv"), listing)?;
    fs::write(flags.out.join("table.md"), &table)?;
    plot::cactus(&flags.out.join("cactus.svg"), &names, &times, flags.timeout)?;
    println!("\n{table}\nWritten to {}", flags.out.display());
    Ok(())
}

fn main() -> std::process::ExitCode {
    let flags = Flags::parse();
    // A plain `cargo bench` runs every benchmark with no arguments.
    let done = if flags.inputs.is_empty() && !flags.shapes && !flags.models {
        Flags::command().print_help().map_err(Box::from)
    } else {
        compare(&flags)
    };
    done.inspect_err(|error| eprintln!("error: {error}")).map_or(1, |()| 0).into()
}
