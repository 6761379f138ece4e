//! Things that must all get different values.

use super::script::{Problem, apply, pairs};
use fastrand::Rng;

/// Fill the holes in `grid`, where the cells of each of `groups` differ.
fn completion(grid: &[usize], groups: impl Iterator<Item = Vec<usize>>, holes: f64, rng: &mut Rng) -> Problem {
    let mut problem = Problem::new(true);
    problem.enumeration("Symbol", "symbol", grid.len().isqrt());
    problem.constants("cell", grid.len(), "Symbol");
    for (cell, symbol) in grid.iter().enumerate().filter(|_| rng.f64() > holes) {
        problem.assert(format!("(= cell{cell} symbol{symbol})"));
    }
    groups.for_each(|group| problem.assert(apply("distinct", group.iter().map(|cell| format!("cell{cell}")))));
    problem
}

fn lines(order: usize) -> impl Iterator<Item = Vec<usize>> {
    let line = move |first: usize, stride: usize| (0..order).map(|at| first + at * stride).collect();
    (0..order).flat_map(move |at| [line(at * order, 1), line(at, order)])
}

/// Complete a Latin square. The one that it comes from is mixed by exchanging two symbols along a cycle of rows and columns.
pub fn latin_square(order: usize) -> Problem {
    let mut rng = Rng::with_seed(1);
    let mut grid: Vec<usize> = (0..order * order).map(|cell| (cell / order + cell % order) % order).collect();
    for round in 0..3 * order * order {
        let (first, mut column) = (rng.usize(..order), rng.usize(..order));
        let second = (first + rng.usize(1..order)) % order;
        let at = |row, column| if round % 2 == 0 { row * order + column } else { column * order + row };
        loop {
            grid.swap(at(first, column), at(second, column));
            let twin = (0..order).find(|&other| other != column && grid[at(first, other)] == grid[at(first, column)]);
            let Some(twin) = twin else { break };
            column = twin;
        }
    }
    completion(&grid, lines(order), 0.42, &mut rng)
}

/// Complete a Sudoku with boxes of this side.
pub fn sudoku(side: usize) -> Problem {
    let order = side * side;
    let grid: Vec<usize> = (0..order * order)
        .map(|cell| (cell / order % side * side + cell / order / side + cell % order) % order)
        .collect();
    let cell =
        move |group: usize, at: usize| (group / side * side + at / side) * order + group % side * side + at % side;
    let boxes = (0..order).map(|group| (0..order).map(|at| cell(group, at)).collect());
    completion(&grid, lines(order).chain(boxes), 0.66 - 0.025 * side as f64, &mut Rng::with_seed(2))
}

/// One meeting too many for four days of these hours and one slot online. Slots are compared field by field.
pub fn meetings(hours: usize) -> Problem {
    let (mut problem, count) = (Problem::new(false), 4 * hours + 2);
    problem.enumeration("Day", "day", 4);
    problem.enumeration("Hour", "hour", hours);
    problem.command("(declare-datatype Slot ((online) (booked (on Day) (from Hour))))");
    problem.command(
        "(define-fun apart ((a Slot) (b Slot)) Bool (ite (= a online) (distinct b online)
           (or (= b online) (distinct (on a) (on b)) (distinct (from a) (from b)))))",
    );
    problem.constants("meeting", count, "Slot");
    pairs(count).for_each(|(a, b)| problem.assert(format!("(apart meeting{a} meeting{b})")));
    problem
}

/// One exam too many for four rooms at these times. Room and time are functions of the exam.
pub fn exams(times: usize) -> Problem {
    let (mut problem, count) = (Problem::new(false), 4 * times + 1);
    problem.enumeration("Room", "room", 4);
    problem.enumeration("Time", "time", times);
    problem.command("(declare-sort Exam 0)(declare-fun where (Exam) Room)(declare-fun when (Exam) Time)");
    problem.constants("exam", count, "Exam");
    for (a, b) in pairs(count) {
        problem.assert(format!("(=> (= (when exam{a}) (when exam{b})) (distinct (where exam{a}) (where exam{b})))"));
    }
    problem
}

/// Each worker takes a shift of their own, from a random list. There are plenty, but `nights` + 1 list only nights.
pub fn shifts(nights: usize) -> Problem {
    let (mut problem, mut rng, workers) = (Problem::new(false), Rng::with_seed(3), 2 * nights);
    problem.enumeration("Shift", "shift", 3 * nights);
    problem.constants("worker", workers, "Shift");
    for worker in 0..workers {
        let open = if worker % 2 == 0 || worker == 1 { nights } else { 3 * nights };
        let listed = (0..open).filter(|&shift| shift < 2 || rng.u8(..4) > 0);
        problem.assert(apply("or", listed.map(|shift| format!("(= worker{worker} shift{shift})"))));
    }
    problem.assert(apply("distinct", (0..workers).map(|worker| format!("worker{worker}"))));
    problem
}

/// The same with a Boolean for each choice: each guest takes one of the seats near their own, and one seat is missing.
pub fn seating(seats: usize) -> Problem {
    let mut problem = Problem::new(false);
    let likes = |guest: usize, seat: usize| (seat + seats - guest % seats) % seats < seats / 2 + 1;
    for guest in 0..=seats {
        problem.constants(&format!("sits{guest}_"), seats, "Bool");
        let liked = (0..seats).filter(|&seat| likes(guest, seat));
        problem.assert(apply("or", liked.map(|seat| format!("sits{guest}_{seat}"))));
        pairs(seats).for_each(|(a, b)| problem.assert(format!("(not (and sits{guest}_{a} sits{guest}_{b}))")));
    }
    for seat in 0..seats {
        pairs(seats + 1).for_each(|(a, b)| problem.assert(format!("(=> sits{a}_{seat} (not sits{b}_{seat}))")));
    }
    problem
}
