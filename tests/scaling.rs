//! Threads, cubes, many files and the other outputs of the binary.

use rdt_cdcl::script::{Options, run_bytes};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

const BINARY: &str = env!("CARGO_BIN_EXE_rdt-cdcl");

fn scratch(name: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    _ = fs::remove_dir_all(&folder);
    fs::create_dir_all(&folder).unwrap();
    folder
}

/// The exit status, the output and the diagnostics.
fn run(folder: &Path, arguments: &str) -> (i32, String, String) {
    let done = Command::new(BINARY).current_dir(folder).args(arguments.split(' ')).output().unwrap();
    (done.status.code().unwrap(), String::from_utf8(done.stdout).unwrap(), String::from_utf8(done.stderr).unwrap())
}

/// Random clauses about the fields of records, which take some thousand conflicts.
fn problem(seed: u64, records: usize, clauses: usize) -> String {
    let mut text =
        String::from("(declare-datatype N ((z) (s (p N))))\n(declare-datatype R ((r (flag Bool) (count N))))\n");
    (0..records).for_each(|record| text += &format!("(declare-const x{record} R)\n"));
    let mut rng = fastrand::Rng::with_seed(seed);
    let mut literal = || {
        let record = rng.usize(..records);
        let atom = if rng.bool() { format!("(flag x{record})") } else { format!("(= z (count x{record}))") };
        if rng.bool() { atom } else { format!("(not {atom})") }
    };
    (0..clauses).for_each(|_| text += &format!("(assert (or {} {} {}))\n", literal(), literal(), literal()));
    text + "(check-sat)\n"
}

fn threads_started(statistics: &str) -> u64 {
    statistics.lines().find_map(|line| line.strip_prefix(" :threads-started ")).unwrap().parse().unwrap()
}

#[test]
fn threads_give_the_answers_of_one_and_leave_the_solver_usable() {
    let mut answers = Vec::new();
    for seed in 0..6 {
        let script =
            problem(seed, 100, 855) + "(push 1)(assert (flag x0))(check-sat)(pop 1)(check-sat-assuming ((flag x1)))";
        let solve = |threads| {
            let mut options = Options::default();
            (options.threads, options.check_models, options.statistics) = (threads, true, true);
            let run = run_bytes(script.as_bytes(), &options);
            assert_eq!(run.status, 0, "{run:?}");
            (run.output, threads_started(&run.diagnostics))
        };
        let (alone, together) = (solve(1), solve(3));
        assert_eq!((&together.0, alone.1), (&alone.0, 0));
        answers.extend((together.1 >= 2).then_some(together.0));
    }
    assert!(
        ["sat", "unsat"].iter().all(|answer| answers.iter().any(|output| output.starts_with(answer))),
        "{answers:?}"
    );
}

#[test]
fn limits_end_all_threads() {
    let mut options = Options::default();
    (options.threads, options.conflict_limit, options.statistics) = (4, Some(5000), true);
    let run = run_bytes(problem(0, 500, 4300).as_bytes(), &options);
    assert_eq!((&*run.output, threads_started(&run.diagnostics)), ("unknown\n", 3));
}

fn solve_jobs(folder: &Path) {
    for job in 1..=8 {
        fs::write(folder.join(format!("jobs/cube-{job}.out")), run(folder, &format!("jobs/cube-{job}.smt2")).1)
            .unwrap();
    }
}

#[test]
fn the_merge_says_unsat_only_with_every_result_of_this_problem() {
    let folder = &scratch("unsat");
    fs::write(folder.join("a.smt2"), problem(1, 125, 1130)).unwrap();
    fs::write(folder.join("b.smt2"), problem(2, 125, 1130)).unwrap();
    assert_eq!(run(folder, "--cubes 8 --jobs jobs a.smt2").1, "wrote 8 jobs to jobs\n");
    assert!(run(folder, "--cubes 8 --jobs jobs b.smt2").2.contains("holds jobs already"));
    solve_jobs(folder);
    let merge = || run(folder, "--merge --jobs jobs a.smt2");
    assert_eq!(merge(), (0, "unsat\n".into(), String::new()));
    assert!(run(folder, "--merge --jobs jobs b.smt2").2.contains("belongs to another problem"));

    let [result, job] = ["out", "smt2"].map(|ending| folder.join(format!("jobs/cube-3.{ending}")));
    let [own, other] = [3, 4].map(|job| fs::read_to_string(folder.join(format!("jobs/cube-{job}.out"))).unwrap());
    for text in ["", "unsat\n", &other, &own.replace("unsat", "unknown"), &own.replace("unsat", "(error \"\")\nunsat")]
    {
        fs::write(&result, text).unwrap();
        assert_eq!(merge(), (1, "unknown\n".into(), "a.smt2: error: these jobs have no answer: cube-3.smt2\n".into()));
    }
    fs::write(&result, own.replace('\n', " \r\n")).unwrap();
    assert_eq!(merge().1, "unsat\n");
    fs::remove_file(job).unwrap();
    assert!(merge().2.ends_with("no answer: cube-3.smt2\n"));
}

#[test]
fn the_merge_gives_the_model_of_any_job() {
    let folder = &scratch("sat");
    fs::write(folder.join("a.smt2"), problem(1, 60, 400)).unwrap();
    assert_eq!(run(folder, "--cubes 8 --jobs jobs a.smt2").0, 0);
    solve_jobs(folder);
    let (status, output, _) = run(folder, "--merge --jobs jobs a.smt2");
    assert!(status == 0 && output.starts_with("sat\n(\n  (define-fun x0 () R"), "{output}");
}

#[test]
fn a_refused_check_is_neither_split_nor_exported() {
    let folder = &scratch("refused");
    for check in [
        "(check-sat-assuming (q))",
        "(check-sat-assuming p)",
        "(check-allsat (q))",
        "(check-sat-asuming ((not p)))",
        "(check-sat q)(check-sat)",
    ] {
        fs::write(folder.join("a.smt2"), format!("(declare-const p Bool)(assert p){check}")).unwrap();
        for flags in ["--cubes 2 --jobs jobs", "--emit-dimacs"] {
            let (status, output, diagnostics) = run(folder, &format!("{flags} a.smt2"));
            assert_eq!((status, &*output), (1, ""), "{check}");
            assert!(diagnostics.contains("part of the problem was refused"), "{diagnostics}");
        }
        assert_eq!(fs::read_dir(folder.join("jobs")).unwrap().count(), 0);
    }
}

#[test]
fn a_mistake_on_a_pipe_is_not_left_out_of_an_export() {
    let mut options = Options::default();
    (options.interactive, options.emit_dimacs) = (true, true);
    for rest in ["(assert (not q))(check-sat)", "(check-sat-assuming ((not p))"] {
        let run = run_bytes(format!("(declare-const p Bool)(assert p){rest}").as_bytes(), &options);
        assert_eq!((run.status, &*run.output), (1, ""), "{rest}");
    }
}

#[test]
fn options_of_a_worker_do_not_change_what_its_job_means() {
    let folder = &scratch("meaning");
    let problem = "(declare-datatype L ((nil) (cons (hd Int) (tl L))))(assert (= (hd nil) 5))(check-sat)";
    fs::write(folder.join("a.smt2"), problem).unwrap();
    assert_eq!(run(folder, "--cubes 1 --jobs jobs a.smt2").0, 0);
    assert_eq!(run(folder, "--option selector-semantics=designated --work jobs/cube-1.smt2").0, 0);
    assert!(run(folder, "--merge --jobs jobs a.smt2").1.starts_with("sat\n"));
}

#[test]
fn stored_jobs_and_results_still_merge() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/jobs");
    assert!(run(&folder, "--merge --jobs . problem.smt2").1.starts_with("sat\n(\n"));
    assert!(run(&folder, "--merge --jobs . ../../examples/lists.smt2").2.contains("belongs to another problem"));
    assert_eq!(run(&folder.join("definitions"), "--merge --jobs . problem.smt2"), (0, "unsat\n".into(), String::new()));
    let stored = fs::read_to_string(folder.join("cube-1.out")).unwrap();
    assert!(run(&folder, "cube-1.smt2").1.lines().take(2).eq(stored.lines().take(2)));
}

#[test]
fn each_of_many_files_gets_a_line() {
    let folder = &scratch("many");
    fs::create_dir(folder.join("more")).unwrap();
    fs::write(folder.join("a.smt2"), "(check-sat)(assert false)(check-sat)").unwrap();
    fs::write(folder.join("more/b.cnf"), "p cnf 1 1\n1 0\n").unwrap();
    fs::write(folder.join("more/c.smt2"), "(assert x)").unwrap();
    fs::write(folder.join("more/notes.txt"), "").unwrap();
    let (status, output, diagnostics) = run(folder, "a.smt2 more absent.smt2");
    let lines: Vec<_> = output.lines().filter_map(|line| Some(line.split_once(" (")?.0)).collect();
    assert_eq!(
        (status, &lines[..]),
        (1, &["a.smt2: sat unsat", "more/b.cnf: sat", "more/c.smt2: error", "absent.smt2: error"][..])
    );
    assert!(diagnostics.contains("more/c.smt2:1:9: error") && diagnostics.contains("cannot read absent.smt2"));
    let line: serde_json::Value = serde_json::from_str(&run(folder, "--json a.smt2").1).unwrap();
    assert_eq!((&line["answers"], &line["ok"]), (&serde_json::json!(["sat", "unsat"]), &true.into()));
    assert_eq!(run(folder, "--model a.smt2 more").0, 2);
}

#[test]
fn a_drawing_shares_values_and_escapes_names() {
    let folder = &scratch("dot");
    let script = "(declare-datatype T ((leaf) (|<&>| (l T) (r T))))(declare-const |\"x\"| T)(declare-const y T)\
                  (assert (and (= y (|<&>| leaf leaf)) (= |\"x\"| (|<&>| y y))))(check-sat)";
    fs::write(folder.join("a.smt2"), script).unwrap();
    assert_eq!(run(folder, "--model-dot a.dot a.smt2").1, "sat\n");
    let drawing = fs::read_to_string(folder.join("a.dot")).unwrap();
    assert!(drawing.matches("&#60;&#38;&#62;").count() == 2 && drawing.contains("&#34;x&#34;"), "{drawing}");
    assert_eq!(run(folder, "--model-dot a.smt2 a.smt2").0, 1);
}

#[cfg(unix)]
#[test]
fn no_output_overwrites_an_input_under_any_name() {
    let folder = &scratch("overwrite");
    let script = "(set-option :regular-output-channel \"hard\")(check-sat)";
    fs::write(folder.join("a.smt2"), script).unwrap();
    fs::write(folder.join("a.cert"), "mine").unwrap();
    fs::hard_link(folder.join("a.smt2"), folder.join("hard")).unwrap();
    std::os::unix::fs::symlink("a.smt2", folder.join("soft")).unwrap();
    let outputs = ["--certificate hard", "--certificate soft", "--model-dot ../overwrite/./a.smt2", "--stats"];
    for flags in outputs.into_iter().chain(["--verify a.cert --model-dot a.cert", "--certificate b --model-dot b"]) {
        for input in ["a.smt2", "-"] {
            let (mut command, file) = (Command::new(BINARY), fs::File::open(folder.join("a.smt2")).unwrap());
            let done = command.current_dir(folder).args(flags.split(' ')).arg(input).stdin(file).output().unwrap();
            assert!(String::from_utf8_lossy(&done.stderr).contains("would overwrite"), "{flags} {input}");
            assert_eq!(done.status.code(), Some(1));
        }
    }
    assert_eq!(["a.smt2", "a.cert"].map(|name| fs::read_to_string(folder.join(name)).unwrap()), [script, "mine"]);
}

#[test]
fn workers_repeat_what_has_no_answer_and_say_when_the_problem_is_decided() {
    let folder = &scratch("work");
    fs::write(folder.join("a.smt2"), problem(1, 125, 1130)).unwrap();
    assert_eq!(run(folder, "--cubes 2 --jobs jobs a.smt2").0, 0);
    let (work, merge) =
        (|rest| run(folder, &format!("--work {rest}")).0, || run(folder, "--merge --jobs jobs a.smt2").1);
    assert_eq!(["--conflict-limit 1 jobs/cube-1.smt2", "jobs/cube-2.smt2"].map(work), [1, 3]);
    assert_eq!(merge(), "unknown\n");
    assert_eq!(["--conflict-limit 1 jobs/cube-2.smt2", "jobs/cube-1.smt2"].map(work), [3, 0]);
    assert_eq!(merge(), "unsat\n");
    fs::remove_file(folder.join("jobs/cube-1.out")).unwrap();
    assert_eq!((work("jobs/all.smt2"), merge()), (0, "unsat\n".into()));

    fs::write(folder.join("b.smt2"), problem(1, 60, 400)).unwrap();
    assert_eq!(run(folder, "--cubes 2 --jobs more b.smt2").0, 0);
    let first = ["more/cube-1.smt2", "more/cube-2.smt2"].into_iter().find(|job| work(job) == 0).unwrap();
    assert!(fs::read_to_string(folder.join(first).with_extension("out")).unwrap().contains("\nsat\n"));
}

#[test]
fn completions_and_the_manual_page_know_the_flags() {
    for flags in ["--completions bash", "--completions zsh", "--man-page"] {
        assert!(run(Path::new("."), flags).1.contains("threads"), "{flags}");
    }
}
