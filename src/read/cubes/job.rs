//! The text of a job, and of its result. Stored jobs must stay readable.

use std::fmt::Write;

const HEADER: &str = "; rdt-cdcl job, format 1: cube ";
const CUBE_MARK: &str = "; cube\n";
const MAX_COUNT: usize = 100_000;

/// Formulas with their values.
pub(super) type Cube = Vec<(String, bool)>;

pub(super) struct Job<'a> {
    /// From 1. Job 0 is the whole problem, and does not count.
    pub number: usize,
    pub count: usize,
    /// The declarations and assertions.
    pub problem: &'a str,
    pub cube: Cube,
}

/// What a job has found.
pub(super) enum Finding {
    Model(String),
    Refuted,
}

/// The whole problem sorts first, so that it is the first to get a worker.
pub(super) fn file_name(number: usize, count: usize) -> String {
    match number {
        0 => "all.smt2".into(),
        _ => format!("cube-{number:0width$}.smt2", width = count.to_string().len()),
    }
}

pub(super) fn is_file_name(name: &str) -> bool {
    name == file_name(0, 0) || (name.starts_with("cube-") && name.ends_with(".smt2"))
}

impl<'a> Job<'a> {
    fn body(&self) -> String {
        let mut text = format!("{HEADER}{} of {}\n{}{CUBE_MARK}", self.number, self.count, self.problem);
        self.cube.iter().for_each(|(formula, value)| _ = writeln!(text, "(assert (= {value} {formula}))"));
        text
    }

    /// What the job prints first. It holds the FNV-1a hash of the body, which guards against mix-ups, not forgery.
    fn receipt(&self) -> String {
        let step = |hash: u128, byte: u8| (hash ^ u128::from(byte)).wrapping_mul(1 << 88 | 0x13b);
        format!("job {:032x}", self.body().bytes().fold(0x6c62272e07bb014262b821756295c58d, step))
    }

    pub fn text(&self) -> String {
        format!("{}(echo \"{}\")\n(set-option :dump-models true)\n(check-sat)\n", self.body(), self.receipt())
    }

    /// The job that `text` is. A complaint comes with its line.
    pub fn read(text: &'a str) -> Result<Self, (usize, &'static str)> {
        let (header, rest) = text.split_once('\n').unwrap_or_default();
        let numbers = header.strip_prefix(HEADER).and_then(|numbers| numbers.split_once(" of "));
        let numbers = numbers.and_then(|(number, count)| Some((number.parse().ok()?, count.parse().ok()?)));
        let is_sane = |&(number, count): &(usize, usize)| number <= count && count <= MAX_COUNT;
        let (number, count) = numbers.filter(is_sane).ok_or((1, "expected the first line of a job of format 1"))?;
        let literal = |line: &str| {
            let (value, formula) = line.strip_prefix("(assert (= ")?.strip_suffix("))")?.split_once(' ')?;
            Some((formula.to_owned(), value.parse().ok()?))
        };
        let (problem, cube) = rest.rsplit_once(CUBE_MARK).unwrap_or((rest, ""));
        let job = Self { number, count, problem, cube: cube.lines().map_while(literal).collect() };
        let (expected, found) = (job.text(), text.lines().chain([""]));
        match expected.lines().chain([""]).zip(found).position(|(expected, found)| expected != found) {
            Some(line) => Err((line + 1, "this job has been changed")),
            None => Ok(job),
        }
    }

    /// Nothing unless `result` is all that this job printed, with `sat` or `unsat` in it.
    pub fn finding(&self, result: &str) -> Option<Finding> {
        let result: String = result.lines().flat_map(|line| [line.trim_end(), "\n"]).collect();
        let (receipt, rest) = result.trim().split_once('\n')?;
        match rest.split_once('\n').unwrap_or((rest, "")) {
            _ if receipt.trim_matches('"') != self.receipt() => None,
            ("unsat", "") => Some(Finding::Refuted),
            ("sat", model) if model.ends_with("\n)") => Some(Finding::Model(model.into())),
            _ => None,
        }
    }
}

/// Whether the cubes hold all the leaves of a tree of case splits. That does not depend on what the formulas mean.
pub(super) fn cover(cubes: Vec<&[(String, bool)]>) -> bool {
    let mut open = vec![cubes];
    while let Some(cubes) = open.pop() {
        if cubes.iter().any(|cube| cube.is_empty()) {
            continue;
        }
        let Some(first) = cubes.first() else { return false };
        for case in [false, true].map(|value| (first[0].0.clone(), value)) {
            open.push(cubes.iter().filter(|cube| cube[0] == case).map(|cube| &cube[1..]).collect());
        }
    }
    true
}
