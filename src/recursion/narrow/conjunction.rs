//! Parallel conjunction: after each choice, every conjunct goes as far as it can. So a candidate fails as soon as any of
//! them does, in whatever order they were written.

use super::code::Bytecode;
use super::heap::{Cell, Heap, Reasons};
use super::machine::{Conjunct, Halt, LazyMachine, MachineMark};
use super::moves::Need;
use crate::budget::{Budget, Unknown};
use crate::term::SortId;

/// Beyond this many, the operands of a conjunction are evaluated one after the other.
const MAX_CONJUNCTS: usize = 1000;
/// The most that all checkpoints together may keep.
const MAX_KEPT: usize = 1 << 20;
/// The steps between two looks at the budget.
const BURST: u64 = 1 << 16;
/// The steps that a conjunct may take between two choices.
const MAX_FUEL: u64 = 1 << 26;
const MIN_FUEL: u64 = 1000;
/// Evaluations that do not end get about one part in so many of all steps, and of this many more.
const DIVERGENT_SHARE: u64 = 16;
const DIVERGENT_ADVANCE: u64 = 1 << 22;

pub(super) enum GoalStatus {
    Holds,
    /// Under these choices the goal is false.
    Fails(Reasons),
    /// Under these choices evaluation has used up its fuel or its memory.
    Diverges(Reasons),
    /// The first unknown that a conjunct waits for.
    Needs(Need),
    /// The evaluation before the first choice is long. It will start again with more fuel, once others have had a turn.
    Yields,
}

#[derive(Clone, Copy)]
pub(super) struct Checkpoint {
    machine: MachineMark,
    first: usize,
    end: usize,
}

#[derive(Default)]
pub(super) struct Conjunction {
    machine: LazyMachine,
    /// The conjuncts of each checkpoint, and from `first` on the present ones, from left to right.
    open: Vec<Conjunct>,
    first: usize,
    /// The results of a pass over the conjuncts, and the parts of the running one that have yet to start.
    kept: Vec<Conjunct>,
    parts: Vec<Conjunct>,
    /// All steps so far.
    pub steps: u64,
    /// The steps at which the budget is looked at next.
    next_look: u64,
    /// The steps that a conjunct may take before the first choice.
    first_fuel: u64,
    /// The most steps that a conjunct has needed to get past a choice.
    longest_run: u64,
    /// How often a conjunct has used up its fuel.
    pub divergences: u64,
}

impl Conjunction {
    pub fn new(program: &Bytecode, constants: impl Iterator<Item = SortId>) -> Self {
        let (machine, goal) = LazyMachine::new(program, constants);
        Self { machine, open: vec![goal], first_fuel: BURST, ..Self::default() }
    }

    pub fn heap(&self) -> &Heap {
        &self.machine.heap
    }

    pub fn heap_mut(&mut self) -> &mut Heap {
        &mut self.machine.heap
    }

    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint { machine: self.machine.mark(), first: self.first, end: self.open.len() }
    }

    pub fn restore(&mut self, checkpoint: Checkpoint) {
        self.machine.restore(checkpoint.machine);
        self.open.truncate(checkpoint.end);
        self.first = checkpoint.first;
    }

    /// Goes on from the start, or after a choice on the cell `chosen`.
    pub fn advance(&mut self, program: &Bytecode, chosen: Option<u32>, budget: &Budget) -> Result<GoalStatus, Unknown> {
        if chosen.is_none() {
            return self.start(program, budget);
        }
        if self.open.len() > MAX_KEPT {
            return Ok(GoalStatus::Diverges(Reasons::MAX));
        }
        let share = (self.steps + DIVERGENT_ADVANCE) / (DIVERGENT_SHARE * (self.divergences + 1));
        self.propagate(program, chosen, (MIN_FUEL + 2 * self.longest_run + share).min(MAX_FUEL), budget)
    }

    fn start(&mut self, program: &Bytecode, budget: &Budget) -> Result<GoalStatus, Unknown> {
        let (start, history) = (self.checkpoint(), (self.longest_run, self.divergences));
        // From here on, the heap can undo its changes.
        self.restore(start);
        let status = self.propagate(program, None, self.first_fuel, budget);
        (self.longest_run, self.divergences) = history;
        if matches!(status, Ok(GoalStatus::Diverges(_))) && self.first_fuel < MAX_FUEL {
            self.restore(start);
            self.first_fuel *= 4;
            return Ok(GoalStatus::Yields);
        }
        status
    }

    fn propagate(
        &mut self,
        program: &Bytecode,
        mut chosen: Option<u32>,
        fuel: u64,
        budget: &Budget,
    ) -> Result<GoalStatus, Unknown> {
        let (end, mut last_step) = (self.open.len(), None);
        loop {
            self.kept.clear();
            self.steps += 1 + (self.open.len() - self.first) as u64 / 2;
            for position in self.first..self.open.len() {
                let conjunct = self.open[position];
                if !self.is_ready(&conjunct, chosen) {
                    self.kept.push(conjunct);
                } else if let Some(failure) = self.run(program, conjunct, self.open.len() - position, fuel, budget)? {
                    return Ok(failure);
                }
            }
            self.open.truncate(end);
            self.open.extend_from_slice(&self.kept);
            (self.first, chosen) = (end, None);
            // One conjunct may have finished a thunk that an earlier one waits for.
            if !self.kept.iter().any(|conjunct| self.is_ready(conjunct, None)) {
                break;
            }
            // They can take turns like that without end, so the further passes share their fuel.
            if self.steps > *last_step.get_or_insert(self.steps + fuel + BURST) {
                self.divergences += 1;
                return Ok(GoalStatus::Diverges(Reasons::MAX));
            }
        }
        let need = |conjunct: &Conjunct| {
            let cell = conjunct.awaited().filter(|&cell| self.machine.heap.get(cell).0.is_unknown())?;
            Some(GoalStatus::Needs(Need { cell, compared: self.machine.compared_number(conjunct) }))
        };
        Ok(self.kept.iter().find_map(need).unwrap_or(GoalStatus::Holds))
    }

    #[inline]
    fn is_ready(&self, conjunct: &Conjunct, chosen: Option<u32>) -> bool {
        conjunct.awaited().is_none_or(|cell| {
            let content = self.machine.heap.get(cell).0;
            Some(cell) == chosen || !(content.is_unknown() || matches!(content, Cell::Busy(..)))
        })
    }

    /// Runs `conjunct`, which has `later` after it, and the parts that it splits into. Says if one does not hold.
    fn run(
        &mut self,
        program: &Bytecode,
        mut conjunct: Conjunct,
        later: usize,
        fuel: u64,
        budget: &Budget,
    ) -> Result<Option<GoalStatus>, Unknown> {
        if self.steps >= self.next_look {
            self.next_look = self.steps + BURST;
            budget.check()?;
        }
        self.parts.clear();
        let (mut spent, mut burst) = (0, fuel.min(BURST));
        let failure = loop {
            let (may_split, before) = (self.kept.len() + self.parts.len() + later < MAX_CONJUNCTS, burst);
            let halt = self.machine.run(program, &mut conjunct, may_split, &mut burst);
            let is_bypassed = matches!(halt, Halt::Waits) && self.machine.bypass(program, &mut conjunct, &mut burst);
            spent += before - burst;
            match halt {
                Halt::Waits if is_bypassed => {}
                Halt::Holds | Halt::Waits => {
                    self.kept.extend(matches!(halt, Halt::Waits).then_some(conjunct));
                    let Some(next) = self.parts.pop() else { break None };
                    conjunct = next;
                }
                Halt::Splits(second) => self.parts.push(second),
                Halt::Fails => break Some(GoalStatus::Fails(self.machine.reasons(&conjunct))),
                Halt::OutOfSteps if spent == fuel => {
                    self.steps += spent;
                    self.divergences += 1;
                    return Ok(Some(GoalStatus::Diverges(self.machine.reasons(&conjunct))));
                }
                Halt::OutOfSteps => {
                    budget.check()?;
                    burst = BURST.min(fuel - spent);
                }
            }
        };
        self.steps += spent;
        self.longest_run = self.longest_run.max(spent);
        Ok(failure)
    }
}
