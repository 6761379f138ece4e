//! Lazy narrowing: finds models of formulas with recursive functions by running them (Runciman, Naylor and Lindblad, 2008).
//!
//! The constants start unknown. When evaluation needs a part of one, each constructor is tried there in turn, so one
//! failure rules out all candidates that agree on the parts that it looked at. Two searches take turns. One raises a bound
//! on the size, and finds small models. The other restarts at random with sizes around that bound, and finds models that are
//! large but not rare. This only ever proposes a model, which the caller checks.

mod backjump;
mod code;
mod conjunction;
mod heap;
mod machine;
mod moves;

use crate::budget::{Budget, Charge, Unknown};
use crate::model::{Model, Stuck};
use crate::term::{Op, TermId, Terms};
use backjump::{Backjumper, SearchEnd};
use code::{Bytecode, Code};
use moves::{MoveOrder, Swarm};

/// The steps of the systematic search before the random one starts, so that a small model is found as such.
const HEAD_START: u64 = 1 << 20;
/// The steps of the random search for each of the systematic one, after that.
const RANDOM_SHARE: u64 = 4;
/// The steps after which the other search may get its turn.
const TURN: u64 = 1 << 14;
/// The failures of a short random search, for each unit of the bound.
const PATIENCE: u64 = 20;
const MAX_BOUND: u64 = 1 << 20;
/// Turns get longer with each so many steps, up to a factor. Unfolding seldom finds a model that has taken this long.
const PROBATION: u64 = 1 << 23;
const MAX_FACTOR: u64 = 8;
/// How deep strict evaluation of a candidate may get at first, beyond what the lazy one accounts for.
const FIRST_DEPTH: usize = 2000;
/// The steps that take about as long as one level of strict evaluation does.
const STEPS_PER_LEVEL: u64 = 50;
/// A cell, with its share of the frames and of the trail.
const CELL_BYTES: usize = 32;

pub(crate) struct Narrower {
    goal: TermId,
    program: Bytecode,
    systematic: Backjumper,
    deepening: Deepening,
    random: Backjumper,
    restarts: u64,
    /// The failures after which the random search restarts.
    patience: u64,
    depth: usize,
    /// The steps that it has been given so far.
    allowance: u64,
    is_exhausted: bool,
    charge: Charge,
}

/// The bound of the systematic search, which rises faster while that makes little more work.
#[derive(Default)]
struct Deepening {
    bound: u64,
    stride: u64,
    /// The steps before this bound, and those under the last one.
    started: u64,
    last_work: u64,
}

impl Deepening {
    fn raise(&mut self, steps: u64) {
        let work = steps - self.started;
        let stride = if work < self.last_work / 2 * 3 { self.stride + 1 } else { self.stride / 2 };
        self.stride = stride.clamp(1, 1 + self.bound / 8);
        (self.bound, self.started, self.last_work) = (self.bound + self.stride, steps, work);
    }
}

impl Narrower {
    /// None if `goals` themselves hold something that the machine cannot evaluate.
    pub fn new(terms: &mut Terms, goals: &[TermId]) -> Option<Self> {
        let goal = terms.make(Op::And, goals);
        let program = Bytecode::new(terms, goal);
        if program.code[..=program.functions[0].body as usize].iter().any(|code| matches!(code, Code::Fail)) {
            return None;
        }
        let [systematic, random] = [(); 2].map(|()| Backjumper::new(terms, &program));
        let (deepening, restarts, patience, allowance, is_exhausted, charge) = Default::default();
        let depth = FIRST_DEPTH;
        Some(Self {
            goal,
            program,
            systematic,
            deepening,
            random,
            restarts,
            patience,
            depth,
            allowance,
            is_exhausted,
            charge,
        })
    }

    /// Goes on for `steps`, or until there is a candidate.
    pub fn run(&mut self, terms: &mut Terms, steps: u64, budget: &Budget) -> Result<Option<Model>, Unknown> {
        let factor = (1 + self.allowance / PROBATION).min(MAX_FACTOR);
        self.allowance = self.allowance.saturating_add(factor * steps);
        loop {
            let [systematic, random] = [&self.systematic, &self.random].map(|it| it.conjunction.steps);
            if self.is_exhausted || systematic + random >= self.allowance {
                return Ok(None);
            }
            let cells = [&self.systematic, &self.random].map(|it| it.conjunction.heap().end() as usize);
            self.charge.join(budget.account());
            self.charge.set(|| CELL_BYTES * (cells[0] + cells[1]));
            budget.check()?;
            let is_random = random < RANDOM_SHARE * systematic.saturating_sub(HEAD_START);
            if let Some(model) = self.take_turn(terms, is_random, budget)? {
                return Ok(Some(model));
            }
        }
    }

    fn search(&mut self, is_random: bool) -> &mut Backjumper {
        if is_random { &mut self.random } else { &mut self.systematic }
    }

    fn take_turn(&mut self, terms: &mut Terms, is_random: bool, budget: &Budget) -> Result<Option<Model>, Unknown> {
        let until = self.search(is_random).conjunction.steps + TURN;
        while self.search(is_random).conjunction.steps < until && !self.is_exhausted {
            if is_random && self.random.failures >= self.patience {
                self.restart(true);
            }
            let search = if is_random { &mut self.random } else { &mut self.systematic };
            match search.step(terms, &self.program, budget)? {
                None => {}
                Some(SearchEnd::Exhausted) => self.restart(is_random),
                Some(SearchEnd::Found) => {
                    let model = self.candidate(terms, is_random, budget)?;
                    if is_random || !self.systematic.reject(terms) {
                        self.restart(is_random);
                    }
                    if model.is_some() {
                        return Ok(model);
                    }
                }
            }
        }
        Ok(None)
    }

    fn restart(&mut self, is_random: bool) {
        if is_random {
            self.restarts += 1;
            let scale = self.deepening.bound + 1;
            let swarm = Swarm::new(self.restarts, scale, self.random.conjunction.divergences > 0);
            // Half of the work goes to the shortest searches, a quarter to those twice as long, and so on.
            self.patience = (PATIENCE * scale) << (self.restarts.trailing_zeros() / 2);
            let room = swarm.room;
            self.random.restart(MoveOrder::Random(swarm), room);
        } else {
            let conjunction = &self.systematic.conjunction;
            self.is_exhausted = !self.systematic.is_cramped || self.deepening.bound > MAX_BOUND;
            self.deepening.raise(conjunction.steps);
            let surcharge = (conjunction.divergences + 1).ilog2().into();
            self.systematic.restart(MoveOrder::CheapestFirst(surcharge), self.deepening.bound);
        }
    }

    /// The candidate of a search, unless strict evaluation seems not to end on it. The caller's check would be stuck there.
    fn candidate(&mut self, terms: &mut Terms, is_random: bool, budget: &Budget) -> Result<Option<Model>, Unknown> {
        let search = if is_random { &mut self.random } else { &mut self.systematic };
        let mut model = search.model(terms, &self.program);
        let depth = self.depth.saturating_add(8 * search.conjunction.heap().end() as usize);
        match model.evaluate_within(terms, self.goal, depth, budget) {
            Ok(Some(_)) | Err(Stuck::Quantifier(_)) => Ok(Some(model)),
            Err(Stuck::Stopped(reason)) => Err(reason),
            Ok(None) => {
                search.conjunction.steps += STEPS_PER_LEVEL * depth as u64;
                search.conjunction.divergences += 1;
                self.depth += if search.negative_choices() == 0 { self.depth / 4 } else { 0 };
                Ok(None)
            }
        }
    }
}
