//! The cells of a lazy evaluation, each with the choices that its content depends on, and the trail that undoes changes.

use super::code::CodeId;
use crate::term::SortId;

/// A set of choices. The one at depth `n` has bit `n` modulo the width, so a set may seem to hold more than it does.
pub(super) type Reasons = u64;

#[derive(Clone, Copy)]
pub(super) enum Cell {
    /// Code, and the first cell of the call that it belongs to.
    Thunk(CodeId, u32),
    /// A thunk whose evaluation is under way.
    Busy(CodeId, u32),
    Alias(u32),
    /// A part of the candidate that is still to be chosen.
    Unknown(SortId),
    /// An unknown integer that differs from the number in this cell. The next cell has what else is known of it.
    Apart(u32),
    Node {
        tag: u32,
        first: u32,
        count: u32,
    },
    /// An integer, or a value of an uninterpreted sort.
    Int(i64),
}

impl Cell {
    #[inline]
    pub fn truth(value: bool) -> Self {
        Cell::Node { tag: value.into(), first: 0, count: 0 }
    }

    #[inline]
    pub fn is_value(self) -> bool {
        matches!(self, Cell::Node { .. } | Cell::Int(_))
    }

    #[inline]
    pub fn is_unknown(self) -> bool {
        matches!(self, Cell::Unknown(_) | Cell::Apart(_))
    }
}

#[derive(Clone, Copy)]
pub(super) struct HeapMark {
    cells: usize,
    trail: usize,
}

#[derive(Default)]
pub(super) struct Heap {
    cells: Vec<(Cell, Reasons)>,
    trail: Vec<(u32, (Cell, Reasons))>,
    /// The cells that there were at the last mark. Changes to newer ones need no undoing.
    protected: usize,
}

impl Heap {
    /// The position of the next cell.
    #[inline]
    pub fn end(&self) -> u32 {
        self.cells.len() as u32
    }

    #[inline]
    pub fn get(&self, cell: u32) -> (Cell, Reasons) {
        self.cells[cell as usize]
    }

    #[inline]
    pub fn push(&mut self, content: (Cell, Reasons)) {
        self.cells.push(content);
    }

    #[inline]
    pub fn set(&mut self, cell: u32, content: (Cell, Reasons)) {
        let old = std::mem::replace(&mut self.cells[cell as usize], content);
        if (cell as usize) < self.protected {
            self.trail.push((cell, old));
        }
    }

    #[inline]
    pub fn mark(&self) -> HeapMark {
        HeapMark { cells: self.cells.len(), trail: self.trail.len() }
    }

    pub fn restore(&mut self, mark: HeapMark) {
        for (cell, old) in self.trail.drain(mark.trail..).rev() {
            self.cells[cell as usize] = old;
        }
        self.cells.truncate(mark.cells);
        self.protected = mark.cells;
    }

    /// Starts changes that [`Heap::end_trial`] takes back.
    pub fn start_trial(&mut self) -> (HeapMark, usize) {
        (self.mark(), std::mem::replace(&mut self.protected, self.cells.len()))
    }

    pub fn end_trial(&mut self, (mark, protected): (HeapMark, usize)) {
        self.restore(mark);
        self.protected = protected;
    }

    /// The value in `cell`, or else an alias for where it will be.
    #[inline]
    pub fn peek(&self, mut cell: u32) -> (Cell, Reasons) {
        let mut all = 0;
        loop {
            let (content, reasons) = self.get(cell);
            all |= reasons;
            match content {
                Cell::Alias(other) => cell = other,
                Cell::Thunk(..) | Cell::Busy(..) | Cell::Unknown(_) | Cell::Apart(_) => {
                    return (Cell::Alias(cell), all);
                }
                Cell::Node { .. } | Cell::Int(_) => return (content, all),
            }
        }
    }

    /// The numbers that the unknown integer in `cell` differs from.
    pub fn excluded(&self, mut cell: u32) -> impl Iterator<Item = (i64, Reasons)> {
        std::iter::from_fn(move || {
            let Cell::Apart(entry) = self.get(cell).0 else { return None };
            let (Cell::Int(number), reasons) = self.get(entry) else { return None };
            cell = entry + 1;
            Some((number, reasons))
        })
    }

    /// Why the unknown integer in `cell` differs from `number`, if it does.
    pub fn exclusion(&self, cell: u32, number: i64) -> Option<Reasons> {
        self.excluded(cell).find(|excluded| excluded.0 == number).map(|excluded| excluded.1)
    }

    pub fn exclude(&mut self, cell: u32, number: i64, reasons: Reasons) {
        let entry = self.end();
        self.cells.extend([(Cell::Int(number), reasons), self.get(cell)]);
        self.set(cell, (Cell::Apart(entry), 0));
    }
}
