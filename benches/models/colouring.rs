//! Problems whose values are interchangeable.

use super::script::{Problem, apply, pairs};
use fastrand::Rng;

fn vertices(is_satisfiable: bool, count: usize, colours: usize) -> Problem {
    let mut problem = Problem::new(is_satisfiable);
    problem.enumeration("Colour", "colour", colours);
    problem.constants("v", count, "Colour");
    problem
}

/// Four colours for a random graph of the hardest density, none of whose edges joins two vertices equal modulo 4.
pub fn planted(count: usize) -> Problem {
    let (mut problem, mut rng) = (vertices(true, count, 4), Rng::with_seed(4));
    let mut edges: Vec<_> = pairs(count).filter(|(a, b)| a % 4 != b % 4).collect();
    rng.shuffle(&mut edges);
    edges.iter().take(22 * count / 5).for_each(|(a, b)| problem.assert(format!("(distinct v{a} v{b})")));
    problem
}

/// The vertices and edges of Mycielski's graph that needs this many colours, though it has no triangle.
fn mycielskian(colours: usize) -> (usize, Vec<(usize, usize)>) {
    (2..colours).fold((2, vec![(0, 1)]), |(count, edges), _| {
        let copies = edges.iter().flat_map(|&(a, b)| [(a, b), (a + count, b), (a, b + count)]);
        (2 * count + 1, copies.chain((count..2 * count).map(|copy| (copy, 2 * count))).collect())
    })
}

/// That graph with one colour less.
pub fn mycielski(colours: usize) -> Problem {
    let (count, edges) = mycielskian(colours);
    let mut problem = vertices(false, count, colours - 1);
    edges.iter().for_each(|(a, b)| problem.assert(format!("(distinct v{a} v{b})")));
    problem
}

/// The same without datatypes: variables that are live together get different registers, which are constants.
pub fn registers(needed: usize) -> Problem {
    let (mut problem, (count, edges)) = (Problem::new(false), mycielskian(needed));
    problem.command("(declare-sort Register 0)");
    problem.constants("r", needed - 1, "Register");
    problem.constants("v", count, "Register");
    (0..count).for_each(|at| problem.assert(apply("or", (0..needed - 1).map(|r| format!("(= v{at} r{r})")))));
    edges.iter().for_each(|(a, b)| problem.assert(format!("(distinct v{a} v{b})")));
    problem
}

/// Colour the numbers from 1 to `last` so that no `a + b = c` has one colour. Three colours reach 13, and four 44.
pub fn schur(last: usize) -> Problem {
    let mut problem = vertices(last <= 13 || (15..=44).contains(&last), last + 1, if last <= 14 { 3 } else { 4 });
    for (a, b) in pairs(last + 1).map(|(a, b)| (a + 1, b)).filter(|(a, b)| a + b <= last) {
        problem.assert(format!("(not (= v{a} v{b} v{}))", a + b));
    }
    problem
}
