//! Jobs that together decide one problem, and the merging of their results, as `docs/scaling.md` defines them.
//!
//! The merge trusts nothing but the results. It compares each job with the problem, checks that the cubes leave no
//! assignment out, and accepts only a result that names the very job beside it.

mod job;

use crate::read::smtlib::{CubeWork, Interpreter};
use job::Job;
use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};

pub(crate) fn run(script: &mut Interpreter, work: &CubeWork) -> Result<(), String> {
    if let Some(reason) = script.refusals.doubt() {
        return Err(reason.to_string());
    }
    let mut problem = String::new();
    script.declarations.iter().for_each(|command| _ = writeln!(problem, "{command}"));
    for formula in script.env.session.assertions() {
        problem.push_str("(assert ");
        script.env.write_term(&mut problem, formula);
        problem.push_str(")\n");
    }
    match work {
        CubeWork::Split(folder, count) => split(script, &problem, folder, *count),
        CubeWork::Merge(folder) => merge(script, &problem, folder),
    }
}

fn blame(path: &Path) -> impl Fn(std::io::Error) -> String {
    move |error| format!("{}: {error}", path.display())
}

/// The job files in `folder`, in order.
fn job_paths(folder: &Path) -> Result<Vec<PathBuf>, String> {
    let entries = fs::read_dir(folder).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut paths: Vec<PathBuf> = entries.map_err(blame(folder))?;
    let is_job = |name: &str| name.starts_with("cube-") && name.ends_with(".smt2");
    paths.retain(|path| path.file_name().and_then(|name| name.to_str()).is_some_and(is_job));
    paths.sort();
    Ok(paths)
}

fn split(script: &mut Interpreter, problem: &str, folder: &Path, count: usize) -> Result<(), String> {
    fs::create_dir_all(folder).map_err(blame(folder))?;
    if !job_paths(folder)?.is_empty() {
        return Err(format!("{} holds jobs already; remove them, or name another folder", folder.display()));
    }
    let cubes = script.searching(|script| script.env.session.split(count)).map_err(|error| error.to_string())?;
    for (number, cube) in (1..).zip(&cubes) {
        let literal = |&(formula, value)| {
            let mut text = String::new();
            script.env.write_term(&mut text, formula);
            (text, value)
        };
        let job = Job { number, count: cubes.len(), cube: cube.iter().map(literal).collect() };
        if job.cube.iter().any(|(text, _)| text.contains(['\n', '\r'])) {
            return Err("a name holds a line break, which a job cannot carry".into());
        }
        let path = folder.join(job::file_name(number, job.count));
        fs::write(&path, job.text(problem)).map_err(blame(&path))?;
    }
    script.output.reply(&format!(
        "wrote {} job{} to {}\n",
        cubes.len(),
        if cubes.len() == 1 { "" } else { "s" },
        folder.display()
    ));
    Ok(())
}

fn read(path: &Path) -> std::io::Result<String> {
    let text = crate::read::smtlib::read_text(&mut fs::File::open(path)?)?;
    Ok(text.replace("\r\n", "\n"))
}

fn merge(script: &mut Interpreter, problem: &str, folder: &Path) -> Result<(), String> {
    let (mut refuted, mut count) = (Vec::new(), 0);
    for path in job_paths(folder)? {
        let job = Job::read(&read(&path).map_err(blame(&path))?, problem);
        let job = job.map_err(|(line, complaint)| format!("{}:{line}:1: {complaint}", path.display()))?;
        count = count.max(job.count);
        let result = read(&path.with_extension("out")).unwrap_or_default();
        let result: String = result.split(['\n', '\r']).flat_map(|line| [line.trim_end(), "\n"]).collect();
        match job.answer(problem, &result) {
            Some(("sat", model)) => {
                script.output.reply(&format!("sat\n{model}\n"));
                return Ok(());
            }
            Some(_) => refuted.push(job),
            None => {}
        }
    }
    if job::cover(refuted.iter().map(|job| &job.cube[..]).collect()) {
        script.output.reply("unsat\n");
        return Ok(());
    }
    script.output.reply("unknown\n");
    let missing = (1..=count).filter(|&number| refuted.iter().all(|job| job.number != number));
    let missing: Vec<String> = missing.map(|number| job::file_name(number, count)).collect();
    Err(match missing.len() {
        0 => format!("the jobs in {} do not cover the problem", folder.display()),
        _ => format!("these jobs have no answer: {}", missing.join(" ")),
    })
}
