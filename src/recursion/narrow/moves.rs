//! What an unknown may become, at what cost, and in which order that is tried.

use super::heap::{Cell, Heap, Reasons};
use crate::term::{SortId, SortKind, Terms, opaque_sort};
use fastrand::Rng;
use std::cmp::Reverse;
use theory::ids::Id;

/// The most numbers that are listed for one unknown: by cost, and at random.
const MAX_MAGNITUDE: u64 = 1 << 16;
const MAX_DRAWN: i64 = 16;
/// The moves that may be waiting before the lists of numbers are cut short, to save memory.
const MAX_MOVES: usize = 1 << 20;
/// So many exclusions of one integer cost as much as a constructor. Without a cost they would have no end.
const FREE_EXCLUSIONS: usize = 32;

#[derive(Clone, Copy)]
pub(super) enum Move {
    /// The constructor with this number, of new unknowns.
    Build(u32),
    Number(i64),
    /// The integer stays unknown, but is not this one.
    Exclude(i64),
}

#[derive(Clone, Copy)]
pub(super) struct PricedMove {
    pub action: Move,
    /// How much larger it makes the least candidate.
    pub cost: u64,
    priority: i64,
}

/// An unknown that evaluation waits for.
#[derive(Clone, Copy)]
pub(super) struct Need {
    pub cell: u32,
    /// The number that it is compared with, if it is an integer in an equation.
    pub compared: Option<i64>,
}

/// The tastes of one random search. Each has its own, since a rare candidate is common under some (Groce et al., 2012).
pub(super) struct Swarm {
    random: Rng,
    /// With a constructor, it gives that constructor's weight.
    salt: u64,
    /// The bound on the size.
    pub room: u64,
    /// How much the weights of constructors differ, and how much small numbers and small values are preferred.
    contrast: i64,
    thrift: i64,
    aversion: i64,
    lowest: i64,
    highest: i64,
}

impl Swarm {
    /// For candidates of about the size `scale`, or up to four times that. Negative numbers are rare once an evaluation
    /// `has_diverged`, since they are the usual cause.
    pub fn new(seed: u64, scale: u64, has_diverged: bool) -> Self {
        let mut random = Rng::with_seed(seed);
        let magnitude = 4 << random.u32(1..).trailing_zeros();
        let highest = random.i64(magnitude / 2..=magnitude);
        let lowest = if random.u8(..if has_diverged { 16 } else { 3 }) == 0 { -highest } else { 0 };
        let (contrast, thrift) = (random.i64(0..=4), if highest > MAX_DRAWN { 0 } else { random.i64(3..=8) });
        // The more room there is, the less eager a search is to fill it.
        let slack = random.i64(-1..=2).max(0);
        let room = random.u64(scale * 3 / 5..=scale * 6 / 5) << slack;
        Self { salt: random.u64(..), random, room, contrast, thrift, aversion: 20 * slack, lowest, highest }
    }

    fn priority(&mut self, sort: SortId, candidate: PricedMove) -> i64 {
        let handicap = match candidate.action {
            Move::Build(tag) => {
                self.contrast * Rng::with_seed(self.salt ^ (sort.index() as u64) << 32 ^ u64::from(tag)).i64(0..16)
            }
            Move::Number(number) | Move::Exclude(number) => self.thrift * 8 * number.saturating_abs().min(MAX_DRAWN),
        };
        // Each 16 points of handicap about halve the chance to come first.
        let noise = self.random.u32(..);
        i64::from(16 * noise.leading_zeros() + noise % 16)
            - handicap
            - if candidate.cost > 0 { self.aversion } else { 0 }
    }
}

pub(super) enum MoveOrder {
    /// A negative number costs this much more than its magnitude.
    CheapestFirst(u64),
    Random(Swarm),
}

/// What a list of moves leaves out.
pub(super) struct Omissions {
    /// Whether there are values that it has no room for.
    pub is_cut: bool,
    /// Why the numbers that are excluded are.
    pub reasons: Reasons,
}

pub(super) fn sort_of(heap: &Heap, unknown: u32) -> SortId {
    if let Cell::Unknown(sort) = heap.get(unknown).0 { sort } else { SortId::INT }
}

impl MoveOrder {
    /// Appends the moves for `need` that cost at most `room`. The one to try first comes last.
    pub fn list(
        &mut self,
        terms: &Terms,
        heap: &Heap,
        need: Need,
        room: u64,
        moves: &mut Vec<PricedMove>,
    ) -> Omissions {
        let (sorts, sort, start) = (&terms.sorts, sort_of(heap, need.cell), moves.len());
        let mut omissions = Omissions { is_cut: sort == SortId::INT && need.compared.is_none(), reasons: 0 };
        let mut offer = |action, cost| match action {
            _ if cost > room => omissions.is_cut = true,
            Move::Number(number) if let Some(reasons) = heap.exclusion(need.cell, number) => {
                omissions.reasons |= reasons;
            }
            Move::Build(_) | Move::Number(_) | Move::Exclude(_) => moves.push(PricedMove { action, cost, priority: 0 }),
        };
        let magnitudes = 0..=room.min(if start < MAX_MOVES { MAX_MAGNITUDE } else { 1 }) + 1;
        match (sorts.sort(sort).kind, need.compared, &mut *self) {
            (SortKind::Bool, ..) => (0..2).for_each(|tag| offer(Move::Build(tag), 0)),
            // An uninterpreted sort has constructors too while its size is bounded.
            (SortKind::Datatype(_) | SortKind::Uninterpreted(_), ..) if sorts.ctors(sort).len() > 0 => {
                for (tag, ctor) in (0..).zip(sorts.ctors(sort)) {
                    let fields = sorts.field_sorts(ctor).map(|field| sorts.sort(field).least_size);
                    let size = fields.fold(1, u64::saturating_add);
                    offer(Move::Build(tag), size.saturating_sub(sorts.sort(sort).least_size));
                }
            }
            (SortKind::Int, Some(number), _) => {
                offer(Move::Number(number), 0);
                let count = heap.excluded(need.cell).count() + 1;
                offer(Move::Exclude(number), count.is_multiple_of(FREE_EXCLUSIONS).into());
            }
            (SortKind::Int, None, Self::CheapestFirst(surcharge)) => {
                for magnitude in magnitudes {
                    offer(Move::Number(magnitude as i64), magnitude);
                    (magnitude > 0).then(|| offer(Move::Number(-(magnitude as i64)), magnitude + *surcharge));
                }
            }
            (SortKind::Int, None, Self::Random(Swarm { random, lowest, highest, .. })) => {
                ((*lowest).max(-MAX_DRAWN)..=MAX_DRAWN.min(*highest)).for_each(|number| offer(Move::Number(number), 0));
                let drawn = if *highest > MAX_DRAWN { MAX_DRAWN } else { 0 };
                (0..drawn).for_each(|_| offer(Move::Number(random.i64(*lowest..=*highest)), 0));
            }
            (SortKind::BitVec(width), ..) => {
                let numbers = magnitudes.take_while(|&number| number < 2u64.saturating_pow(width));
                numbers.for_each(|number| offer(Move::Number(number as i64), number));
            }
            (SortKind::Uninterpreted(_) | SortKind::String | opaque_sort!(), ..) => {
                magnitudes.for_each(|number| offer(Move::Number(number as i64), number));
            }
            (SortKind::Datatype(_) | SortKind::Real | SortKind::Array | SortKind::Bag, ..) => {}
        }
        let moves = &mut moves[start..];
        match self {
            Self::CheapestFirst(_) => {
                moves.reverse();
                moves.sort_by_key(|it| Reverse(it.cost));
            }
            Self::Random(swarm) => {
                moves.iter_mut().for_each(|it| it.priority = swarm.priority(sort, *it));
                moves.sort_by_key(|it| it.priority);
            }
        }
        omissions
    }
}
