//! A folder of jobs, and what the results in it say about the problem that they share.

use super::job::{self, Finding, Job};
use crate::read::smtlib::read_text;
use std::fs;
use std::path::{Path, PathBuf};

pub(super) fn blame(path: &Path) -> impl Fn(std::io::Error) -> String {
    move |error| format!("{}: {error}", path.display())
}

/// The job files in `folder`, in order.
pub(super) fn job_paths(folder: &Path) -> Result<Vec<PathBuf>, String> {
    let entries = fs::read_dir(folder).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut paths: Vec<PathBuf> = entries.map_err(blame(folder))?;
    paths.retain(|path| path.file_name().and_then(|name| name.to_str()).is_some_and(job::is_file_name));
    paths.sort();
    Ok(paths)
}

pub(super) fn result_path(job: &Path) -> PathBuf {
    job.with_extension("out")
}

pub(super) fn read(path: &Path) -> Result<String, String> {
    let text = fs::File::open(path).and_then(|mut file| read_text(&mut file)).map_err(blame(path))?;
    Ok(text.replace("\r\n", "\n").replace('\r', "\n"))
}

/// The job that is the `text` of the file at `path`, and what its result says.
pub(super) fn examine<'a>(path: &Path, text: &'a str) -> Result<(Job<'a>, Option<Finding>), String> {
    let job = Job::read(text).map_err(|(line, complaint)| format!("{}:{line}:1: {complaint}", path.display()))?;
    let finding = read(&result_path(path)).ok().and_then(|result| job.finding(&result));
    Ok((job, finding))
}

/// What the results say, or else why they do not decide the problem. All jobs must have one problem, which passes
/// `is_expected`.
pub(super) fn conclude(folder: &Path, is_expected: impl Fn(&str) -> bool) -> Result<Result<Finding, String>, String> {
    let (mut refuted, mut count, mut problem) = (Vec::new(), 0, None::<String>);
    for path in job_paths(folder)? {
        let text = read(&path)?;
        let (job, finding) = examine(&path, &text)?;
        if !problem.as_ref().map_or_else(|| is_expected(job.problem), |first| first == job.problem) {
            return Err(format!("{}:2:1: this job belongs to another problem", path.display()));
        }
        problem.get_or_insert_with(|| job.problem.into());
        count = count.max(job.count);
        match finding {
            Some(model @ Finding::Model(_)) => return Ok(Ok(model)),
            Some(Finding::Refuted) => refuted.push((job.number, job.cube)),
            None => {}
        }
    }
    if job::cover(refuted.iter().map(|(_, cube)| &cube[..]).collect()) {
        return Ok(Ok(Finding::Refuted));
    }
    let mut is_missing = vec![true; count + 1];
    refuted.iter().for_each(|&(number, _)| is_missing[number] = false);
    let missing =
        Vec::from_iter((1..=count).filter(|&number| is_missing[number]).map(|number| job::file_name(number, count)));
    Ok(Err(match missing.len() {
        0 => format!("the jobs in {} do not cover the problem", folder.display()),
        _ => format!("these jobs have no answer: {}", missing.join(" ")),
    }))
}
