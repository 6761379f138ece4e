//! Random formulas with predicates and negative patterns, against machine arithmetic.

use crate::theories::seeds;
use fastrand::Rng;
use rdt_cdcl::maude::Module;

const NUMBERS: &str = "fmod NUMBERS is
  sorts Nat Pred .
  ops 0 1 : -> Nat [ctor] .
  op _+_ : Nat Nat -> Nat [ctor assoc comm id: 0] .
  op _-_ : Nat Nat -> Nat .
  op min : Nat Nat -> Nat [comm] .
  op tt : -> Pred [ctor] .
  op _>_ : Nat Nat -> Pred [ctor] .
  op apart : Nat Nat -> Pred [ctor comm] .
  op even : Nat -> Pred [ctor] .
  vars N M K : Nat .
  eq N - (N + M) = 0 [variant] .
  eq (N + M) - N = M [variant] .
  eq min(N, N + M) = N [variant] .
  eq N + M + 1 > N = tt [variant] .
  eq apart(N, N + M + 1 + 1) = tt [variant] .
  eq even(N + N) = tt [variant] .
  negative-pattern N > N + M .
  negative-pattern apart(N, N) .
  negative-pattern apart(N, N + 1) .
  negative-pattern even(N + N + 1) .
endfm";

const NAMES: [&str; 3] = ["N", "M", "K"];

/// Text, and its value for given values of the variables.
type Meaning<T> = (String, Box<dyn Fn([usize; 3]) -> T>);

fn term(random: &mut Rng, depth: usize) -> Meaning<usize> {
    let choice = random.usize(..if depth == 0 { 4 } else { 8 });
    if choice < 4 {
        return (
            (*NAMES.get(choice).unwrap_or(&"1")).into(),
            Box::new(move |values| *values.get(choice).unwrap_or(&1)),
        );
    }
    let [(a, left), (b, right)] = [(); 2].map(|()| term(random, depth - 1));
    match choice {
        4 => (format!("({a} - {b})"), Box::new(move |values| left(values).saturating_sub(right(values)))),
        5 => (format!("min({a}, {b})"), Box::new(move |values| left(values).min(right(values)))),
        _ => (format!("({a} + {b})"), Box::new(move |values| left(values) + right(values))),
    }
}

fn literal(random: &mut Rng) -> Meaning<bool> {
    let ([(a, left), (b, right)], sign) = ([2, 1].map(|depth| term(random, depth)), random.bool());
    let relation = if sign { "=" } else { "!=" };
    let (text, holds): (String, fn(usize, usize) -> bool) = match random.u8(..4) {
        0 => (format!("{a} > {b} {relation} tt"), |a, b| a > b),
        1 => (format!("tt {relation} apart({a}, {b})"), |a, b| a.abs_diff(b) > 1),
        2 => (format!("even({a}) {relation} tt"), |a, _| a % 2 == 0),
        _ => (format!("{a} {relation} {b}"), |a, b| a == b),
    };
    (text, Box::new(move |values| holds(left(values), right(values)) == sign))
}

#[test]
fn predicates_agree_with_arithmetic() {
    let (module, mut counts) = (Module::load(NUMBERS).unwrap(), [0; 2]);
    for seed in seeds(200) {
        let mut random = Rng::with_seed(seed);
        let literals = [(); 4].map(|()| literal(&mut random));
        let formula = literals.iter().map(|(text, _)| text.as_str()).collect::<Vec<_>>().join(" /\\ ");
        let holds = |values| literals.iter().all(|(_, value)| value(values));
        let witness = module.satisfy(&formula).unwrap_or_else(|error| panic!("{formula}: {error}"));
        counts[usize::from(witness.is_some())] += 1;
        match witness {
            Some(witness) => {
                assert!(holds(NAMES.map(|name| witness.get(name).unwrap_or("").matches('1').count())), "{formula}")
            }
            None => assert_eq!(
                (0..1000).map(|n| [n % 10, n / 10 % 10, n / 100]).find(|&values| holds(values)),
                None,
                "{formula}"
            ),
        }
    }
    assert!(counts[0] < 4 * counts[1] && counts[1] < 4 * counts[0], "{counts:?}");
    assert_eq!(module.warnings().next(), None);
}
