//! The lemmas of hard checks change no answer. Models are evaluated, and each `unsat` and its core are certified.

#[allow(dead_code, unused_imports)]
#[path = "../benches/models/mod.rs"]
mod models;

use fastrand::Rng;
use rdt_cdcl::script::{Options, Transcript, run_bytes};

const LEMMAS: [&str; 6] = ["selector-paths", "lifting", "matching", "pigeonhole", "symmetry", "mute"];

fn run(script: &str, disabled: &[&str], change: impl FnOnce(&mut Options)) -> Transcript {
    let mut options = Options::default();
    options.disabled = disabled.iter().map(|name| name.to_string()).collect();
    change(&mut options);
    run_bytes(script.as_bytes(), &options)
}

/// The answers when the lemmas come before the first conflict, which must be those without any lemma.
fn answers(script: &str, is_certified: bool) -> String {
    let eager =
        run(script, &["patience"], |options| (options.check_models, options.check_unsat) = (true, is_certified));
    let plain = run(script, &LEMMAS, |_| {});
    assert_eq!((&eager.output, eager.status), (&plain.output, 0), "{}\n{script}", eager.diagnostics);
    eager.output
}

fn assert_both_answers(seeds: u64, script: impl Fn(&mut Rng) -> String) {
    let all: String = (0..seeds).map(|seed| answers(&script(&mut Rng::with_seed(seed)), true)).collect();
    let count = |answer| all.lines().filter(|line| *line == answer).count();
    assert!(8 * count("sat").min(count("unsat")) > all.lines().count(), "{} {}", count("sat"), count("unsat"));
}

fn each(count: usize, part: impl FnMut(usize) -> String) -> String {
    (0..count).map(part).collect()
}

/// Checks between pushes, pops and assertions of `formula`, and under it as an assumption.
fn session(rng: &mut Rng, formula: impl Fn(&mut Rng) -> String) -> String {
    let (mut script, mut depth) = (String::from("(check-sat)"), 0);
    for _ in 0..10 {
        script += &match rng.u8(..5) {
            0 | 1 if depth > 0 => {
                depth -= 1;
                "(pop 1)(check-sat)".into()
            }
            0..=2 => {
                depth += 1;
                format!("(push 1)(assert {})(check-sat)", formula(rng))
            }
            _ => format!("(check-sat-assuming ({} {}))", formula(rng), formula(rng)),
        };
    }
    script
}

#[test]
fn symmetry_is_broken_only_while_it_lasts() {
    assert_both_answers(60, |rng| {
        let mut script = String::from(match rng.u8(..3) {
            0 => "(declare-datatype C ((c0) (c1) (c2)))",
            1 => "(declare-datatype C ((c0) (c1) (c2) (other (flag Bool))))",
            _ => "(declare-sort C 0)(declare-const c0 C)(declare-const c1 C)(declare-const c2 C)",
        });
        script += "(declare-fun f (C) C)";
        script += &each(6, |v| format!("(declare-const v{v} C)(assert (or (= v{v} c0) (= v{v} c1) (= v{v} c2)))"));
        script += &each(6, |v| format!("(assert (distinct v{v} v{}))", (v + rng.usize(1..6)) % 6));
        script += &each(3 * usize::from(rng.bool()), |c| format!("(assert (distinct (f c{c}) c{c}))"));
        script
            + &session(rng, |rng| {
                let ([a, b], [c, d]) = ([rng.u8(..6), rng.u8(..6)], [rng.u8(..3), rng.u8(..3)]);
                match rng.u8(..5) {
                    0 | 1 => format!("(= v{a} c{c})"),
                    2 => format!("(= v{a} v{b})"),
                    3 => format!("(= (f v{a}) v{b})"),
                    _ => format!("(= (f c{c}) c{d} v{a})"),
                }
            })
    });
}

#[test]
fn symmetry_respects_what_other_features_say_of_the_values() {
    let graph = "(declare-datatype C ((c0) (c1) (c2)))(declare-const a C)(declare-const b C)(declare-const c C)
                 (assert (distinct a b c))(check-sat)";
    for value in ["c0", "c1", "c2"] {
        for wish in [
            format!("(assert (forall ((x C)) (=> (= x a) (= x {value}))))"),
            format!(
                "(define-fun-rec is ((x C) (n Int)) Bool (ite (<= n 0) (= x {value}) (is x (- n 1))))(assert (is a 2))"
            ),
            format!("(declare-datatype L ((nil) (cons (hd C) (tl L))))(assert (= (cons a nil) (cons {value} nil)))"),
        ] {
            assert_eq!(answers(&format!("{graph}{wish}(check-sat)"), false), "sat\nsat\n");
        }
    }
}

#[test]
fn paths_hold_for_lists_and_trees() {
    assert_both_answers(25, |rng| {
        let (element, values) = [("E", ["a", "b"]), ("Int", ["0", "1"]), ("Bool", ["true", "false"])][rng.usize(..3)];
        let spare = ["", "(end (last Int))", "(fork (l L) (r L))"][rng.usize(..3)];
        let term = move |rng: &mut Rng| {
            let leaf = if rng.u8(..3) == 0 { "nil".into() } else { format!("s{}", rng.u8(..3)) };
            (0..rng.u8(..3)).fold(leaf, |inner: String, _| match rng.u8(..5) {
                0 => format!("(tl {inner})"),
                1 => format!("(cons (hd s{}) {inner})", rng.u8(..3)),
                2 if spare.contains("fork") => format!("(fork {inner} s{})", rng.u8(..3)),
                _ => format!("(cons {} {inner})", values[rng.usize(..2)]),
            })
        };
        let equality = |rng: &mut Rng| format!("(= s{} {})", rng.u8(..3), term(rng));
        format!("(declare-datatype E ((a) (b) (c)))(declare-datatype L ((nil) (cons (hd {element}) (tl L)) {spare}))")
            + &each(3, |s| format!("(declare-const s{s} L)"))
            + &each(3, |_| format!("(assert (or {} {}))", equality(rng), equality(rng)))
            + &session(rng, |rng| if rng.u8(..4) == 0 { format!("(not {})", equality(rng)) } else { equality(rng) })
    });
}

#[test]
fn bounds_and_lifted_comparisons_hold() {
    fn term(rng: &mut Rng, depth: u8) -> String {
        match rng.u8(..if depth == 0 { 3 } else { 6 }) {
            0 => rng.u8(..3).to_string(),
            1 | 2 => format!("n{}", rng.u8(..3)),
            3 => format!("(+ {} {})", term(rng, depth - 1), rng.u8(1..3)),
            _ => format!("(ite {} {} {})", comparison(rng, 0), term(rng, depth - 1), term(rng, depth - 1)),
        }
    }
    fn comparison(rng: &mut Rng, depth: u8) -> String {
        format!("({} {} {})", ["<", "<=", "="][rng.usize(..3)], term(rng, depth), term(rng, depth))
    }
    assert_both_answers(25, |rng| {
        each(3, |n| format!("(declare-const n{n} Int)"))
            + &each(3, |_| format!("(assert (or {} {}))", comparison(rng, 2), comparison(rng, 2)))
            + &session(rng, |rng| comparison(rng, 2))
    });
}

#[test]
fn counting_holds_when_there_are_just_enough_values() {
    assert_both_answers(30, |rng| {
        let apart = |a, b| format!("(not (and (= (x p{a}) (x p{b})) (= (y p{a}) (y p{b}))))");
        let mut script = String::from("(declare-datatype B ((u) (v)))(declare-datatype P ((off) (at (x B) (y B))))");
        script += "(declare-datatype E ((e0) (e1) (e2) (e3)))(declare-fun g (P) E)";
        script += &each(5, |p| format!("(declare-const p{p} P)"));
        script += &each(5, |a| each(a, |b| format!("(assert (or {} {}))", apart(a, b), rng.u8(..5) == 0)));
        script += "(assert (distinct (g p0) (g p1) (g p2) (g p3)))";
        script += &each(3, |p| format!("(assert (distinct (g p{p}) e{}))", rng.u8(..2)));
        script + &session(rng, |rng| format!("(distinct (g p{}) e{})", rng.u8(..5), rng.u8(..4)))
    });
}

#[test]
fn one_hot_assignments_are_refuted_only_within_their_scope() {
    assert_both_answers(60, |rng| {
        let wish =
            |rng: &mut Rng, guest| format!("(or {})", each(rng.usize(2..4), |_| format!(" s{guest}_{}", rng.u8(..3))));
        let excluded = |rng: &mut Rng, a, b, seat| match rng.u8(..30) {
            0 => String::new(),
            _ => format!("(assert (not (and s{a}_{seat} s{b}_{seat})))"),
        };
        each(4, |guest| each(3, |seat| format!("(declare-const s{guest}_{seat} Bool)")))
            + &each(3, |seat| each(4, |a| each(a, |b| excluded(rng, a, b, seat))))
            + &each(3, |guest| format!("(assert {})", wish(rng, guest)))
            + &session(rng, |rng| wish(rng, 3))
    });
}

#[test]
fn the_modelled_problems_have_their_answers() {
    for (name, model, size, _) in models::ALL {
        let problem = model(size);
        let solved = run(&problem.script(), &[], |options| options.check_models = true);
        assert_eq!((solved.output.trim(), solved.status), (problem.answer(), 0), "{name}");
    }
}

#[test]
fn each_kind_of_lemma_saves_conflicts() {
    let cases = [
        ("selector-paths", "blocks", 11),
        ("lifting", "insertion-sort", 9),
        ("matching", "shifts", 12),
        ("matching", "seating", 12),
        ("pigeonhole", "meetings", 4),
        ("symmetry", "mycielski", 6),
    ];
    for (technique, kind, size) in cases {
        let script = models::ALL.iter().find(|model| model.0 == kind).unwrap().1(size).script();
        let with = run(&script, &[], |options| options.statistics = true);
        let conflicts = with.diagnostics.split_whitespace().skip_while(|word| !word.ends_with(":conflicts")).nth(1);
        let conflicts: u64 = conflicts.unwrap().parse().unwrap();
        let without = run(&script, &[technique], |options| options.conflict_limit = Some(conflicts * 3 / 2));
        assert_eq!((&*with.output, &*without.output), ("unsat\n", "unknown\n"), "{technique}");
    }
}
