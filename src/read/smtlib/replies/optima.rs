//! The reply to `get-objectives`, in z3's form.

use crate::optimize::{Direction, Objectives, Optimum};
use dashu_ratio::RBig;

/// An objective without an optimum gets the widest interval.
pub(crate) fn write_objectives(objectives: &Objectives, optima: &[Optimum], out: &mut String) {
    out.push_str("(objectives\n");
    for (position, (name, direction)) in objectives.iter().enumerate() {
        let is_minimum = direction == Direction::Minimize;
        let (best_end, worst_end) = if is_minimum { ("(* (- 1) oo)", "oo") } else { ("oo", "(* (- 1) oo)") };
        let interval = |bound: &str, best: &str| {
            if is_minimum { format!("(interval {bound} {best})") } else { format!("(interval {best} {bound})") }
        };
        let value = match optima.get(position) {
            Some(Optimum::Attained(value)) => number(value, ""),
            Some(Optimum::Approached(value)) => {
                let epsilon = if is_minimum { "epsilon" } else { "(* (- 1.0) epsilon)" };
                if value.is_zero() { epsilon.into() } else { format!("(+ {} {epsilon})", number(value, ".0")) }
            }
            Some(Optimum::Unbounded) => best_end.into(),
            Some(Optimum::Unproved { best, bound }) => {
                interval(&bound.as_ref().map_or(best_end.into(), |bound| number(bound, "")), &number(best, ""))
            }
            None => interval(best_end, worst_end),
        };
        out.extend([" (", name, " ", &value, ")\n"]);
    }
    out.push(')');
}

/// `point` follows a whole number.
fn number(value: &RBig, point: &str) -> String {
    let (numerator, denominator) = (value.numerator().to_string(), value.denominator());
    let digits = numerator.trim_start_matches('-');
    let magnitude =
        if denominator.is_one() { format!("{digits}{point}") } else { format!("(/ {digits}.0 {denominator}.0)") };
    if *value < RBig::ZERO { format!("(- {magnitude})") } else { magnitude }
}
