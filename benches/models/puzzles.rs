//! Plans of a bounded length over stacks and trees.

use super::script::{Problem, apply, pairs, stack};

/// Three stacks for each time. A step moves one item, where `fits` allows that.
fn three_stacks(problem: &mut Problem, steps: usize, [start, goal]: [[String; 3]; 2]) {
    let stacks = ["a", "b", "c"];
    for (at, name) in stacks.into_iter().enumerate() {
        problem.constants(name, steps + 1, "Stack");
        problem.assert(format!("(and (= {name}0 {}) (= {name}{steps} {}))", start[at], goal[at]));
    }
    problem.command(
        "(define-fun move ((from Stack) (to Stack) (left Stack) (grown Stack)) Bool
           (and ((_ is on) from) (fits (top from) to) (= left (below from)) (= grown (on (top from) to))))",
    );
    for (now, next) in (0..steps).zip(1..) {
        let step = |(from, to): (usize, usize)| {
            let [from, to, third] = [from, to, 3 - from - to].map(|at| stacks[at]);
            format!("(and (move {from}{now} {to}{now} {from}{next} {to}{next}) (= {third}{next} {third}{now}))")
        };
        problem.assert(apply("or", pairs(3).flat_map(|(a, b)| [(a, b), (b, a)]).map(step)));
    }
}

/// Move a tower to another place in the same order. All blocks but the lowest must move twice, which takes more steps.
/// The stacks have a constructor that nothing uses.
pub fn blocks(steps: usize) -> Problem {
    let (mut problem, count) = (Problem::new(false), steps / 2 + 1 + steps % 2);
    problem.enumeration("Block", "block", count);
    problem.command("(declare-datatype Stack ((none) (on (top Block) (below Stack)) (covered (under Stack))))");
    problem.command("(define-fun fits ((block Block) (stack Stack)) Bool true)");
    let (tower, none) = (stack((0..count).map(|at| format!("block{at}"))), || String::from("none"));
    three_stacks(&mut problem, steps, [[tower.clone(), none(), none()], [none(), none(), tower]]);
    problem
}

/// The towers of Hanoi, with the fewest discs that need more steps.
pub fn hanoi(steps: usize) -> Problem {
    let (mut problem, count) = (Problem::new(false), (steps + 1).ilog2() as usize + 1);
    problem.enumeration("Disc", "disc", count);
    problem.command("(declare-datatype Stack ((none) (on (top Disc) (below Stack))))");
    let smaller = apply("or", pairs(count).map(|(a, b)| format!("(and (= disc disc{a}) (= (top stack) disc{b}))")));
    problem.command(format!("(define-fun fits ((disc Disc) (stack Stack)) Bool (or (= stack none) {smaller}))"));
    let (tower, none) = (stack((0..count).map(|at| format!("disc{at}"))), || String::from("none"));
    three_stacks(&mut problem, steps, [[tower.clone(), none(), none()], [none(), none(), tower]]);
    problem
}

/// Rotations at the root of a tree or of a child keep the order of its leaves, so they cannot swap two.
pub fn rotations(steps: usize) -> Problem {
    let mut problem = Problem::new(false);
    problem.enumeration("Key", "key", 7);
    problem.command("(declare-datatype Tree ((tip (key Key)) (fork (l Tree) (r Tree))))");
    problem.command(
        "(define-fun turns ((t Tree) (u Tree)) Bool (and ((_ is fork) t)
           (or (and ((_ is fork) (l t)) (= u (fork (l (l t)) (fork (r (l t)) (r t)))))
               (and ((_ is fork) (r t)) (= u (fork (fork (l t) (l (r t))) (r (r t))))))))",
    );
    problem.constants("t", steps + 1, "Tree");
    problem.constants("child", steps, "Tree");
    for (time, keys) in [(0, [0, 1, 2, 3, 4, 5, 6]), (steps, [0, 1, 2, 4, 3, 5, 6])] {
        let [a, b, c, d, e, f, g] = keys.map(|key| format!("(tip key{key})"));
        problem.assert(format!("(= t{time} (fork (fork (fork {a} {b}) {c}) (fork (fork {d} {e}) (fork {f} {g}))))"));
    }
    for time in 0..steps {
        let (now, next, child) = (format!("t{time}"), format!("t{}", time + 1), format!("child{time}"));
        problem.assert(format!(
            "(or (turns {now} {next}) (and ((_ is fork) {now})
               (or (and (turns (l {now}) {child}) (= {next} (fork {child} (r {now}))))
                   (and (turns (r {now}) {child}) (= {next} (fork (l {now}) {child}))))))"
        ));
    }
    problem
}
