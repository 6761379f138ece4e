//! Seeded tests of the core through its interface.

mod checker;
mod session;
mod toy;

use super::config::Stats;
use super::formula::arena::Arena;
use super::{Config, Outcome, Sat};
use crate::budget::{Budget, Unknown};
use session::{Session, Shape};
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use theory::{FinalCheck, Host, Lit, NoTheory, Rule, Theory};

fn hurried(seed: u64) -> Config {
    let on = |bit: u64| seed & 1 == 0 || seed >> bit & 1 == 0;
    let (stable, target_phases, eliminate) = (on(1), on(2), on(5));
    Config {
        probe: on(6),
        mute: on(7),
        stable,
        target_phases,
        eliminate,
        seed: seed % 3,
        hurried: true,
        ..Config::default()
    }
}

/// Runs the sessions, makes sure that both answers are common, and returns each one's counters.
fn sessions(seeds: Range<u64>, config: impl Fn(u64) -> Config, shape: Shape) -> Vec<Stats> {
    let runs: Vec<_> = seeds.map(|seed| Session::run(seed, config(seed), shape)).collect();
    let answers: Vec<_> = runs.iter().flat_map(|run| &run.answers).collect();
    let satisfiable = answers.iter().filter(|answer| ***answer).count();
    assert!((20..80).contains(&(100 * satisfiable / answers.len())), "{satisfiable} of {}", answers.len());
    runs.iter().map(|run| run.sat.stats().clone()).collect()
}

#[test]
fn sessions_agree_with_exhaustive_search() {
    for theory in [false, true] {
        let shape = Shape { vars: 16, theory, traced: false };
        sessions(0..300, |_| Config::default(), shape);
        sessions(300..1000, hurried, shape);
    }
}

#[test]
fn every_technique_leaves_a_valid_trace() {
    for theory in [false, true] {
        let stats = sessions(0..250, hurried, Shape { vars: 45, theory, traced: true });
        let counters: [fn(&Stats) -> u64; 5] = [
            |stats| stats.failed_literals,
            |stats| stats.restarts,
            |stats| stats.reduced,
            |stats| stats.eliminated,
            |stats| stats.restored,
        ];
        for (index, counter) in counters.into_iter().enumerate() {
            assert!(stats.iter().map(counter).sum::<u64>() > 10, "counter {index}");
        }
    }
}

#[test]
fn a_full_arena_gives_unknown() {
    for capacity in [100, 2000] {
        let mut sat = Sat::new(Config::default());
        *sat.arena() = Arena::with_capacity(capacity);
        add_pigeons(&mut sat, 8, &[]);
        assert_eq!(sat.solve(&mut NoTheory, &[], None, &Budget::default()), Outcome::Unknown(Unknown::MemoryLimit));
        assert!(sat.arena().size() < capacity + 100);
    }
}

#[test]
fn a_check_does_not_pay_for_every_open_scope() {
    let (mut sat, scopes) = (Sat::new(Config::default()), 2000);
    let solve = |sat: &mut Sat| {
        let selectors = sat.selectors().to_vec();
        sat.solve(&mut NoTheory, &selectors, None, &Budget::default())
    };
    let mut last = sat.new_var().lit(true);
    sat.add_clause(&[last]);
    for _ in 0..scopes {
        let (selector, next) = (sat.push(&mut NoTheory), sat.new_var().lit(true));
        sat.add_clause(&[!selector, !last, next]);
        assert_eq!(solve(&mut sat), Outcome::Sat);
        assert!(sat.model_value(next));
        let selector = sat.push(&mut NoTheory);
        sat.add_clause(&[!selector, !next]);
        assert_eq!(solve(&mut sat), Outcome::Unsat);
        sat.pop(&mut NoTheory);
        last = next;
    }
    assert!(sat.stats().propagations < 20 * scopes, "{:?}", sat.stats());
}

#[test]
fn theory_reasoning_leaves_a_valid_trace() {
    let stats = sessions(0..600, |_| Config::default(), Shape { vars: 20, theory: true, traced: true });
    assert!(stats.iter().any(|s| s.theory_conflicts > 0 && s.theory_propagations > 0 && s.theory_lemmas > 0));
}

fn add_pigeons(sat: &mut Sat, holes: usize, guard: &[Lit]) {
    let pigeons: Vec<Vec<_>> = (0..=holes).map(|_| (0..holes).map(|_| sat.new_var().lit(true)).collect()).collect();
    for (at, pigeon) in pigeons.iter().enumerate() {
        sat.add_clause(&[pigeon, guard].concat());
        for (&a, &b) in pigeons[..at].iter().flat_map(|other| other.iter().zip(pigeon)) {
            sat.add_clause(&[!a, !b]);
        }
    }
}

#[test]
fn search_resumes_after_a_limit_or_an_interrupt() {
    let mut sat = Sat::new(Config::default());
    add_pigeons(&mut sat, 7, &[]);
    assert_eq!(sat.solve(&mut NoTheory, &[], Some(50), &Budget::default()), Outcome::Unknown(Unknown::ConflictLimit));
    assert_eq!(sat.stats().conflicts, 50);
    let interrupted = Budget::new(None, None, Arc::new(AtomicBool::new(true)));
    assert_eq!(sat.solve(&mut NoTheory, &[], None, &interrupted), Outcome::Unknown(Unknown::Interrupted));
    assert_eq!(sat.solve(&mut NoTheory, &[], None, &Budget::default()), Outcome::Unsat);
}

#[test]
fn scopes_give_back_their_memory() {
    let mut sat = Sat::new(Config::default());
    let outer: Vec<_> = (0..100).map(|_| sat.new_var().lit(true)).collect();
    outer.windows(3).for_each(|clause| sat.add_clause(clause));
    let size = sat.arena().size();
    for round in 0..3000 {
        let selector = sat.push(&mut NoTheory);
        sat.add_clause(&[!selector, outer[round % 100], !outer[round % 7]]);
        add_pigeons(&mut sat, 3, &[!selector]);
        assert_eq!(sat.solve(&mut NoTheory, &[selector], None, &Budget::default()), Outcome::Unsat);
        sat.pop(&mut NoTheory);
        assert!(sat.var_count() == outer.len() && sat.arena().size() <= 2 * size);
    }
}

#[test]
fn refuting_a_query_does_not_walk_its_context() {
    let mut sat = Sat::new(Config::default());
    let outer: Vec<_> = (0..100_000).map(|_| sat.new_var().lit(true)).collect();
    outer.windows(3).for_each(|clause| sat.add_clause(clause));
    let rounds = 2000;
    for _ in 0..rounds {
        let selector = sat.push(&mut NoTheory);
        add_pigeons(&mut sat, 3, &[!selector]);
        assert_eq!(sat.solve(&mut NoTheory, &[selector], None, &Budget::default()), Outcome::Unsat);
        sat.pop(&mut NoTheory);
    }
    assert!(sat.stats().decisions < 100 * rounds, "{:?}", sat.stats());
}

#[test]
fn many_easy_conflicts_take_linear_work() {
    let mut sat = Sat::new(Config::default());
    let blocks = 30_000;
    for _ in 0..blocks {
        let [free, a, b] = [(); 3].map(|()| sat.new_var().lit(true));
        sat.add_clause(&[a, b]);
        sat.add_clause(&[a, !b]);
        sat.add_clause(&[!free, !a, b]);
    }
    assert_eq!(sat.solve(&mut NoTheory, &[], None, &Budget::default()), Outcome::Sat);
    assert!(sat.stats().propagations < 100 * blocks, "{:?}", sat.stats());
}

/// Asks for this many decisions on fresh atoms, then gives up.
struct Splitter(u64);

impl Theory for Splitter {
    fn assign(&mut self, _: Lit) {}
    fn propagate(&mut self, _: &mut impl Host) {}
    fn explain(&mut self, _: Lit, _: &mut Vec<Lit>) -> Rule {
        unreachable!()
    }
    fn final_check(&mut self, host: &mut impl Host) -> FinalCheck {
        let Some(left) = self.0.checked_sub(1) else { return FinalCheck::GiveUp("enough") };
        self.0 = left;
        host.new_atom();
        FinalCheck::Decide(host.new_atom().lit(true))
    }
    fn open_level(&mut self) {}
    fn backtrack(&mut self, _: usize) {}
    fn push_scope(&mut self) {}
    fn pop_scope(&mut self) {}
}

#[test]
fn a_theory_may_split_at_length_and_then_give_up() {
    let mut sat = Sat::new(Config::default());
    let outcome = sat.solve(&mut Splitter(200_000), &[], None, &Budget::default());
    assert_eq!(outcome, Outcome::Unknown(Unknown::Incomplete("enough".into())));
    assert_eq!(sat.stats().decisions, 400_000);
}

#[cfg(any(feature = "varisat", feature = "splr"))]
mod foreign {
    use super::*;
    use crate::sat::Core;

    const CORES: &[Core] = &[
        #[cfg(feature = "varisat")]
        Core::Varisat,
        #[cfg(feature = "splr")]
        Core::Splr,
    ];

    #[test]
    fn all_cores_agree_on_random_cnf() {
        let shape = Shape { vars: 30, theory: false, traced: false };
        for seed in 0..100 {
            let answers = |core| Session::run(seed, Config { core, ..Config::default() }, shape).answers;
            CORES.iter().for_each(|&core| assert_eq!(answers(core), answers(Core::Native), "{core:?}, seed {seed}"));
        }
    }

    #[test]
    fn all_cores_drive_a_theory() {
        for (&core, traced) in CORES.iter().flat_map(|core| [(core, false), (core, true)]) {
            sessions(0..150, |seed| Config { core, ..hurried(seed) }, Shape { vars: 16, theory: true, traced });
        }
    }
}
