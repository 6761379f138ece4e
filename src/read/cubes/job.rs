//! The text of a job, and of its result. Stored jobs must stay readable.

use std::fmt::Write;

const HEADER: &str = "; rdt-cdcl job, format 1: cube ";
const CUBE_MARK: &str = "; cube\n";
const MAX_COUNT: usize = 100_000;

pub(super) struct Job {
    /// From 1.
    pub number: usize,
    pub count: usize,
    /// Formulas with their values.
    pub cube: Vec<(String, bool)>,
}

pub(super) fn file_name(number: usize, count: usize) -> String {
    format!("cube-{number:0width$}.smt2", width = count.to_string().len())
}

impl Job {
    fn body(&self, problem: &str) -> String {
        let mut text = format!("{HEADER}{} of {}\n{problem}{CUBE_MARK}", self.number, self.count);
        self.cube.iter().for_each(|(formula, value)| _ = writeln!(text, "(assert (= {value} {formula}))"));
        text
    }

    /// What the job prints first. It holds the FNV-1a hash of the body, which guards against mix-ups, not forgery.
    fn receipt(&self, problem: &str) -> String {
        let step = |hash: u128, byte: u8| (hash ^ u128::from(byte)).wrapping_mul(1 << 88 | 0x13b);
        format!("job {:032x}", self.body(problem).bytes().fold(0x6c62272e07bb014262b821756295c58d, step))
    }

    pub fn text(&self, problem: &str) -> String {
        let end = "(set-option :dump-models true)\n(check-sat)\n";
        format!("{}(echo \"{}\")\n{end}", self.body(problem), self.receipt(problem))
    }

    /// The job that `text` is, if it is one for `problem`. A complaint comes with its line.
    pub fn read(text: &str, problem: &str) -> Result<Self, (usize, &'static str)> {
        let numbers = text.lines().next().and_then(|line| line.strip_prefix(HEADER)?.split_once(" of "));
        let numbers = numbers.and_then(|(number, count)| Some((number.parse().ok()?, count.parse().ok()?)));
        let is_sane = |&(number, count): &(usize, usize)| (1..=count).contains(&number) && count <= MAX_COUNT;
        let (number, count) = numbers.filter(is_sane).ok_or((1, "expected the first line of a job of format 1"))?;
        let literal = |line: &str| {
            let (value, formula) = line.strip_prefix("(assert (= ")?.strip_suffix("))")?.split_once(' ')?;
            Some((formula.to_owned(), value.parse().ok()?))
        };
        let cube = text.rsplit(CUBE_MARK).next().unwrap_or_default().lines().map_while(literal).collect();
        let job = Self { number, count, cube };
        let (expected, found) = (job.text(problem), text.lines().chain([""]));
        match expected.lines().chain([""]).zip(found).position(|(expected, found)| expected != found) {
            Some(line) => Err((line + 1, "this job belongs to another problem, or has been changed")),
            None => Ok(job),
        }
    }

    /// `sat` with the model, or `unsat`, if `result` is all that this job printed.
    pub fn answer<'a>(&self, problem: &str, result: &'a str) -> Option<(&'a str, &'a str)> {
        let (receipt, rest) = result.trim().split_once('\n')?;
        let (answer, model) = rest.split_once('\n').unwrap_or((rest, ""));
        let is_whole = (answer == "unsat" && model.is_empty()) || (answer == "sat" && model.ends_with("\n)"));
        (is_whole && receipt.trim_matches('"') == self.receipt(problem)).then_some((answer, model))
    }
}

/// Whether the cubes hold all the leaves of a tree of case splits.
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
