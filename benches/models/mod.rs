//! Problems of the kinds that people model with datatypes. Each has an answer that follows from how it is built.

mod colouring;
mod programs;
mod protocols;
mod puzzles;
mod script;
mod timetables;

pub use script::Problem;

/// Writes the problem of a given size.
pub type Model = fn(usize) -> Problem;

/// Each with its name, a size that takes a few thousand conflicts, and the size at which it is compared.
pub const ALL: [(&str, Model, usize, usize); 19] = [
    ("blocks", puzzles::blocks, 9, 16),
    ("hanoi", puzzles::hanoi, 12, 22),
    ("rotations", puzzles::rotations, 7, 10),
    ("stack-program", programs::stack_program, 8, 11),
    ("insertion-sort", programs::insertion_sort, 7, 12),
    ("merge", programs::merge, 5, 10),
    ("sorting-network", programs::sorting_network, 6, 10),
    ("ticket-lock", protocols::ticket_lock, 10, 30),
    ("queues", protocols::queues, 8, 16),
    ("latin-square", timetables::latin_square, 22, 32),
    ("sudoku", timetables::sudoku, 4, 5),
    ("meetings", timetables::meetings, 3, 8),
    ("exams", timetables::exams, 3, 8),
    ("shifts", timetables::shifts, 12, 25),
    ("seating", timetables::seating, 12, 20),
    ("planted-colouring", colouring::planted, 140, 200),
    ("mycielski", colouring::mycielski, 5, 6),
    ("schur", colouring::schur, 14, 45),
    ("registers", colouring::registers, 5, 6),
];
