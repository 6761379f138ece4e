//! Safety of transition systems, up to a number of steps.

use super::script::{Problem, apply, pairs};

/// Under a ticket lock, no two of three threads are ever in their critical sections.
pub fn ticket_lock(steps: usize) -> Problem {
    let mut problem = Problem::new(false);
    problem.command("(declare-datatype Thread ((resting) (queued (number Int)) (critical)))");
    problem.command("(declare-datatype Lock ((lock (drawn Int) (called Int))))");
    problem.command(
        "(define-fun acts ((t Thread) (u Thread) (l Lock) (m Lock)) Bool (match t (
           (resting (and (= u (queued (drawn l))) (= m (lock (+ (drawn l) 1) (called l)))))
           ((queued n) (and (= n (called l)) (= u critical) (= m l)))
           (critical (and (= u resting) (= m (lock (drawn l) (+ (called l) 1))))))))",
    );
    let threads = ["a", "b", "c"];
    threads.iter().for_each(|thread| problem.constants(thread, steps + 1, "Thread"));
    problem.constants("l", steps + 1, "Lock");
    problem.assert("(and (= l0 (lock 0 0)) (= a0 b0 c0 resting))");
    for (now, next) in (0..steps).zip(1..) {
        let turn = |mover: &str| {
            apply(
                "and",
                threads.map(|thread| match thread == mover {
                    true => format!("(acts {thread}{now} {thread}{next} l{now} l{next})"),
                    false => format!("(= {thread}{next} {thread}{now})"),
                }),
            )
        };
        problem.assert(apply("or", threads.map(turn)));
    }
    let clash = |time, (a, b): (usize, usize)| format!("(= {}{time} {}{time} critical)", threads[a], threads[b]);
    problem.assert(apply("or", (0..=steps).flat_map(|time| pairs(3).map(move |pair| clash(time, pair)))));
    problem
}

/// Items that are shifted between two stacks, or put on one, stay in one line: its lowest item is the first that came.
/// No item has a value, and no stack starts with any.
pub fn queues(steps: usize) -> Problem {
    let mut problem = Problem::new(false);
    problem.command("(declare-sort Item 0)(declare-datatype Stack ((none) (on (top Item) (below Stack))))");
    problem.constants("item", steps + 1, "Item");
    ["front", "back"].iter().for_each(|name| problem.constants(name, steps + 1, "Stack"));
    problem.command(
        "(define-fun shifts ((from Stack) (to Stack) (left Stack) (grown Stack)) Bool
           (and ((_ is on) from) (= left (below from)) (= grown (on (top from) to))))",
    );
    problem.assert(format!("(and (= front0 none) (= back0 (on item{steps} none)))"));
    for (now, next) in (0..steps).zip(1..) {
        problem.assert(format!(
            "(or (shifts back{now} front{now} back{next} front{next}) (shifts front{now} back{now} front{next} back{next})
                 (and ((_ is on) back{now}) (= back{next} (on item{now} back{now})) (= front{next} front{now})))"
        ));
    }
    problem.assert(format!("(and (= back{steps} none) (distinct (top front{steps}) item{steps}))"));
    problem
}
