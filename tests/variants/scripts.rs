//! The files in `scripts`, and the example. `*** expect:` has the verdict of each `var-sat` and `var-valid`,
//! `*** counts:` the size of each set, and each `*** says:` is text that the output or the diagnostics must hold.

use crate::theories::seeds;
use rdt_cdcl::script::{Options, Transcript, run_bytes};
use std::path::{Path, PathBuf};
use std::time::Duration;

pub fn run(text: &[u8]) -> Transcript {
    let mut options = Options::default();
    (options.name, options.timeout) = ("input.maude".into(), Some(Duration::from_secs(120)));
    run_bytes(text, &options)
}

pub fn verdicts(output: &str) -> String {
    let verdicts = output.lines().filter(|line| matches!(*line, "sat" | "unsat" | "valid" | "invalid" | "unknown"));
    verdicts.collect::<Vec<_>>().join(" ")
}

fn files() -> Vec<PathBuf> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let mut files: Vec<_> =
        root.join("tests/variants/scripts").read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    files.push(root.join("examples/sets.maude"));
    files.sort();
    files
}

#[test]
fn scripts_give_their_answers() {
    for path in files() {
        let text = std::fs::read_to_string(&path).unwrap();
        let header = |key: &'static str| text.lines().filter_map(move |line| line.strip_prefix(key));
        let Transcript { output, diagnostics, status, .. } = run(text.as_bytes());
        let blocks = output
            .split("==========================================")
            .skip(1)
            .filter(|block| !block.starts_with("\nvar-") && !block.starts_with("\nred"));
        let counts: Vec<String> = blocks
            .map(|block| (block.matches("\nUnifier ").count() + block.matches("\nVariant ").count()).to_string())
            .collect();
        let found = (verdicts(&output), counts.join(" "), status);
        assert_eq!(
            found,
            (header("*** expect: ").collect(), header("*** counts: ").collect(), 0),
            "{}\n{diagnostics}",
            path.display()
        );
        for wanted in header("*** says: ") {
            assert!(
                output.contains(wanted) || diagnostics.contains(wanted),
                "{}: {output}{diagnostics}",
                path.display()
            );
        }
    }
}

#[test]
fn damaged_scripts_are_survived() {
    let (mut options, mut refused) = (Options::default(), [0; 2]);
    (options.name, options.timeout) = ("input.maude".into(), Some(Duration::from_millis(200)));
    for path in files() {
        let text = std::fs::read_to_string(&path).unwrap();
        let words: Vec<&str> = text.split_inclusive([' ', '\n', '(', ')']).collect();
        for seed in seeds(10) {
            let mut random = fastrand::Rng::with_seed(seed << 20 | text.len() as u64);
            let mut words = words.clone();
            for _ in 0..random.usize(1..3) {
                let [at, from] = [(); 2].map(|()| random.usize(..words.len()));
                match random.u8(..3) {
                    0 => words[at] = "",
                    1 => words[at] = words[from],
                    _ => words.insert(at, words[from]),
                }
            }
            let run = run_bytes(words.concat().as_bytes(), &options);
            assert_eq!(run.status == 1, run.diagnostics.contains("error: input.maude:"), "{run:?}");
            refused[usize::from(run.status)] += 1;
        }
    }
    assert!(refused.iter().all(|&count| count > 10), "{refused:?}");
}
