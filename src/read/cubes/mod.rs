//! Jobs that together decide one problem, and the merging of their results, as `docs/scaling.md` defines them.
//!
//! The merge trusts nothing but the results. It compares each job with the problem, checks that the cubes leave no
//! assignment out, and accepts only a result that names the very job beside it.

mod folder;
mod job;

use crate::read::smtlib::{self, CubeWork, Interpreter, Options, Output, Source};
use folder::{blame, result_path};
use job::{Cube, Finding, Job};
use std::path::Path;
use std::{fs, io};

pub(crate) fn run(script: &mut Interpreter, work: &CubeWork) -> Result<(), String> {
    match work {
        CubeWork::Split(folder, count) => split(script, folder, *count),
        CubeWork::Merge(folder) => merge(script, folder),
    }
}

fn split(script: &mut Interpreter, folder: &Path, count: usize) -> Result<(), String> {
    fs::create_dir_all(folder).map_err(blame(folder))?;
    if !folder::job_paths(folder)?.is_empty() {
        return Err(format!("{} holds jobs already; remove them, or name another folder", folder.display()));
    }
    let cubes = script.searching(|script| script.env.session.split(count)).map_err(|error| error.to_string())?;
    let export = script.export_assertions()?;
    let (problem, count) = (&export.script(), cubes.len());
    let cubes = cubes.iter().map(|cube| cube.iter().map(|&(formula, value)| (export.term(formula), value)).collect());
    // A single cube is the whole problem.
    for (number, cube) in [Cube::new()].into_iter().chain(cubes).enumerate().skip(usize::from(count == 1)) {
        let path = folder.join(job::file_name(number, count));
        fs::write(&path, Job { number, count, problem, cube }.text()).map_err(blame(&path))?;
    }
    script.output.reply(&format!("wrote {count} job{} to {}\n", if count == 1 { "" } else { "s" }, folder.display()));
    Ok(())
}

/// The lines that the problem in `text` is exported as, in sorted order. Jobs that were written in other words, as by
/// another version, come to the same lines.
fn normal_form(text: &str) -> Option<Vec<String>> {
    let options = Options { emit_dimacs: true, ..Options::default() };
    let (mut replies, mut diagnostics, mut bytes) = (io::sink(), io::sink(), text.as_bytes());
    let mut script = Interpreter::new(&options, None, Output::new(&mut replies, &mut diagnostics));
    smtlib::run(&mut script, &mut Source::new(&mut bytes));
    Some(sorted_lines(&script.export_assertions().ok().filter(|_| !script.had_error)?.script()))
}

fn sorted_lines(text: &str) -> Vec<String> {
    let mut lines = Vec::from_iter(text.lines().map(String::from));
    lines.sort_unstable();
    lines
}

fn merge(script: &mut Interpreter, folder: &Path) -> Result<(), String> {
    let problem = script.export_assertions()?.script();
    let is_same = |lines| lines == sorted_lines(&problem) || Some(lines) == normal_form(&problem);
    let conclusion = folder::conclude(folder, |text| text == problem || normal_form(text).is_some_and(is_same))?;
    script.output.reply(&match &conclusion {
        Ok(Finding::Model(model)) => format!("sat\n{model}\n"),
        Ok(Finding::Refuted) => "unsat\n".into(),
        Err(_) => "unknown\n".into(),
    });
    conclusion.map(drop)
}

/// Stores what `solve` prints for the job at `path`, unless its result has an answer already. Says whether the results
/// in its folder now decide the problem.
pub(crate) fn work(path: &Path, solve: impl FnOnce(&str) -> Vec<u8>) -> Result<bool, String> {
    let (text, result) = (folder::read(path)?, result_path(path));
    let (job, mut finding) = folder::examine(path, &text)?;
    if finding.is_none() {
        let output = solve(&text);
        fs::write(&result, &output).map_err(blame(&result))?;
        finding = job.finding(&String::from_utf8_lossy(&output));
    }
    let folder = path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
    let has_result = |number| result_path(&folder.join(job::file_name(number, job.count))).exists();
    Ok(match finding {
        None => return Err(format!("{} has no answer", path.display())),
        Some(Finding::Refuted) if !job.cube.is_empty() => {
            (1..=job.count).rev().all(has_result) && folder::conclude(folder, |_| true)?.is_ok()
        }
        Some(_) => true,
    })
}
