//! Small modules that mix the axioms, subsorts and equations, and random terms over them.

use fastrand::Rng;
use rdt_cdcl::maude::{Module, Substitution};
use std::time::Duration;

pub struct Theory {
    /// `A < B`, for each pair of the transitive order.
    subsorts: &'static [&'static str],
    /// Declarations without their `op`. The last sort of the first is the greatest.
    operators: &'static [&'static str],
    /// `NAME:Sort`
    pub variables: &'static [&'static str],
    equations: &'static [&'static str],
    /// Whether every formula gets a verdict.
    pub is_compact: bool,
}

const ON_T: &[&str] = &["X:T", "Y:T", "Z:T", "W:T"];

pub const THEORIES: &[Theory] = &[
    Theory {
        subsorts: &[],
        operators: &[
            "a : -> T [ctor]",
            "b : -> T [ctor]",
            "e : -> T [ctor]",
            "g : T -> T [ctor]",
            "plus : T T -> T [ctor assoc comm]",
            "times : T T -> T [ctor assoc comm id: e]",
            "swap : T T -> T [ctor comm]",
        ],
        variables: ON_T,
        equations: &[],
        is_compact: true,
    },
    Theory {
        subsorts: &[],
        operators: &[
            "a : -> T [ctor]",
            "e : -> T [ctor]",
            "u : -> T [ctor]",
            "g : T -> T [ctor]",
            "plus : T T -> T [ctor assoc comm id: u]",
            "times : T T -> T [ctor assoc comm id: e]",
            "swap : T T -> T [ctor comm id: e]",
        ],
        variables: ON_T,
        equations: &[],
        is_compact: true,
    },
    Theory {
        subsorts: &[],
        operators: &[
            "z : -> T [ctor]",
            "s : T -> T [ctor]",
            "times : T T -> T [ctor assoc comm id: s(z)]",
            "join : T T -> T [ctor id: z]",
        ],
        variables: ON_T,
        equations: &[],
        is_compact: true,
    },
    Theory {
        subsorts: &["Item < Some", "Item < Bag", "Some < Bag"],
        operators: &[
            "none : -> Bag [ctor]",
            "a : -> Item [ctor]",
            "b : -> Item [ctor]",
            "box : Bag -> Some [ctor]",
            "both : Bag Bag -> Bag [ctor assoc comm id: none]",
            "both : Some Bag -> Some [ctor assoc comm id: none]",
        ],
        variables: &["I:Item", "J:Item", "P:Some", "Q:Some", "X:Bag", "Y:Bag"],
        equations: &[],
        is_compact: true,
    },
    Theory {
        subsorts: &["Even < Top", "Odd < Top", "Two < Even", "Two < Top"],
        operators: &[
            "top : -> Top [ctor]",
            "one : -> Odd [ctor]",
            "two : -> Two [ctor]",
            "plus : Top Top -> Top [ctor assoc comm]",
            "plus : Even Even -> Even [ctor assoc comm]",
            "plus : Odd Odd -> Even [ctor assoc comm]",
            "plus : Odd Even -> Odd [ctor assoc comm]",
            "swap : Top Top -> Top [ctor comm]",
            "swap : Two Top -> Odd [ctor comm]",
        ],
        variables: &["E:Even", "F:Even", "O:Odd", "T:Two", "X:Top", "Y:Top"],
        equations: &[],
        is_compact: true,
    },
    Theory {
        subsorts: &[],
        operators: &[
            "z : -> T [ctor]",
            "one : -> T [ctor]",
            "plus : T T -> T [ctor assoc comm id: z]",
            "max : T T -> T [comm]",
            "monus : T T -> T",
        ],
        variables: &["X:T", "Y:T", "Z:T"],
        equations: &[
            "max(X:T, plus(X:T, Y:T)) = plus(X:T, Y:T)",
            "monus(X:T, plus(X:T, Y:T)) = z",
            "monus(plus(X:T, Y:T), X:T) = Y:T",
        ],
        is_compact: true,
    },
    Theory {
        subsorts: &["Atom < T"],
        operators: &[
            "z : -> T [ctor]",
            "a : -> Atom [ctor]",
            "h : T -> Atom [ctor]",
            "xor : T T -> T [ctor assoc comm]",
        ],
        variables: &["A:Atom", "B:Atom", "X:T", "Y:T"],
        equations: &["xor(X:T, z) = X:T", "xor(X:T, X:T) = z", "xor(X:T, X:T, Y:T) = Y:T"],
        is_compact: false,
    },
    Theory {
        subsorts: &["Item < Set"],
        operators: &[
            "mt : -> Set [ctor]",
            "a : -> Item [ctor]",
            "b : -> Item [ctor]",
            "union : Set Set -> Set [ctor assoc comm]",
        ],
        variables: &["I:Item", "J:Item", "X:Set", "Y:Set"],
        equations: &[
            "union(X:Set, mt) = X:Set",
            "union(X:Set, X:Set) = X:Set",
            "union(X:Set, X:Set, Y:Set) = union(X:Set, Y:Set)",
        ],
        is_compact: true,
    },
    Theory {
        subsorts: &["Key < T"],
        operators: &[
            "m : -> T [ctor]",
            "k : -> Key [ctor]",
            "next : Key -> Key [ctor]",
            "enc : Key T -> T [ctor]",
            "dec : Key T -> T [ctor]",
        ],
        variables: &["K:Key", "L:Key", "X:T", "Y:T"],
        equations: &["dec(K:Key, enc(K:Key, X:T)) = X:T", "enc(K:Key, dec(K:Key, X:T)) = X:T"],
        is_compact: false,
    },
    // Defined symbols that vanish in instances: by a constructor overload, and by an identity.
    Theory {
        subsorts: &["Pos < Nat", "Pos < T", "Nat < T", "Neg < T"],
        operators: &[
            "minus : T -> T",
            "minus : Pos -> Neg [ctor]",
            "z : -> Nat [ctor]",
            "s : Nat -> Pos [ctor]",
            "first : Nat Nat -> Nat [id: z]",
        ],
        variables: &["P:Pos", "N:Nat", "M:Nat", "X:T", "Y:T"],
        equations: &["minus(z) = z", "minus(minus(P:Pos)) = P:Pos", "first(P:Pos, Q:Pos) = P:Pos"],
        is_compact: true,
    },
];

/// The name, the sorts of the arguments, and the sort of the result.
fn parts(operator: &str) -> (&str, Vec<&str>, &str) {
    let words: Vec<&str> = operator.split(' ').collect();
    let arrow = words.iter().position(|&word| word == "->").unwrap();
    (words[0], words[2..arrow].to_vec(), words[arrow + 1])
}

pub fn sort_of(variable: &str) -> &str {
    variable.split_once(':').unwrap().1
}

impl Theory {
    pub fn top(&self) -> &'static str {
        parts(self.operators[0]).2
    }

    pub fn has_equations(&self) -> bool {
        !self.equations.is_empty()
    }

    /// With a free `pair`, which shows two terms in one reply.
    pub fn text(&self) -> String {
        let mut sorts: Vec<&str> =
            self.subsorts.iter().flat_map(|pair| pair.split(" < ")).chain([self.top()]).collect();
        sorts.sort_unstable();
        sorts.dedup();
        let mut text = format!("set include BOOL off .\nfmod THEORY is\n  sorts Pair {} .\n", sorts.join(" "));
        text += &format!("  op pair : {0} {0} -> Pair [ctor] .\n", self.top());
        text.extend(self.subsorts.iter().map(|pair| format!("  subsort {pair} .\n")));
        text.extend(self.operators.iter().map(|operator| format!("  op {operator} .\n")));
        text.extend(self.equations.iter().map(|equation| format!("  eq {equation} [variant] .\n")));
        text + "endfm\n"
    }

    pub fn module(&self) -> Module {
        let mut module = Module::load(&self.text()).unwrap();
        module.set_time_limit(Some(Duration::from_secs(120)));
        module
    }

    fn fits(&self, lower: &str, upper: &str) -> bool {
        lower == upper || self.subsorts.contains(&format!("{lower} < {upper}").as_str())
    }

    /// A term of `sort` over `variables`, with about `size` operators that have arguments.
    pub fn term(&self, random: &mut Rng, sort: &str, variables: &[&str], size: usize) -> String {
        let fitting =
            self.operators.iter().map(|operator| parts(operator)).filter(|(_, _, result)| self.fits(result, sort));
        let (constants, functions): (Vec<_>, Vec<_>) = fitting.partition(|(_, arguments, _)| arguments.is_empty());
        let own = variables.iter().copied().filter(|variable| self.fits(sort_of(variable), sort));
        let leaves: Vec<&str> = own.clone().chain(own).chain(constants.iter().map(|(name, _, _)| *name)).collect();
        if functions.is_empty() || (size == 0 && !leaves.is_empty()) {
            return random.choice(leaves).unwrap().into();
        }
        let (name, sorts, _) = random.choice(functions).unwrap();
        let first = if sorts.len() == 1 { size.saturating_sub(1) } else { random.usize(..size.max(1)) };
        let sizes = [first, size.saturating_sub(first + 1)];
        let arguments: Vec<String> =
            sorts.iter().zip(sizes).map(|(sort, size)| self.term(random, sort, variables, size)).collect();
        format!("{name}({})", arguments.join(", "))
    }

    /// The sides of a random equation, small enough for narrowing if there are equations.
    pub fn sides(&self, random: &mut Rng, variables: &[&str]) -> [String; 2] {
        let most = if self.has_equations() { [2, 1] } else { [3, 2] };
        most.map(|most| {
            let size = random.usize(..=most);
            self.term(random, self.top(), variables, size)
        })
    }

    /// Small ground terms for `variables`.
    pub fn assignment<'v>(&self, random: &mut Rng, variables: &[&'v str]) -> Vec<(&'v str, String)> {
        let mut value = |variable: &str| {
            let size = [0, 0, 0, 1, 1, 2][random.usize(..6)];
            self.term(random, sort_of(variable), &[], size)
        };
        variables.iter().map(|&variable| (variable, value(variable))).collect()
    }
}

/// No name of a variable is part of another's, or of a fresh one's.
pub fn instance(term: &str, bindings: &[(&str, String)]) -> String {
    bindings.iter().fold(term.into(), |term, (variable, image)| term.replace(variable, image))
}

pub fn bindings(substitution: &Substitution) -> Vec<(&str, String)> {
    substitution.iter().map(|(variable, image)| (variable, image.into())).collect()
}

/// Whether two terms have one normal form.
pub fn are_equal(module: &Module, left: &str, right: &str) -> bool {
    let pair = module.reduce(&format!("pair({left}, {right})")).unwrap();
    let inside = &pair["pair(".len()..pair.len() - 1];
    inside == format!("{0}, {0}", &inside[..inside.len() / 2 - 1])
}

pub fn seeds(usual: u64) -> std::ops::Range<u64> {
    let given = std::env::var("SEEDS").ok();
    let range = given.as_ref().and_then(|range| range.split_once(".."));
    range.map_or(0..usual, |(first, end)| first.parse().unwrap()..end.parse().unwrap())
}

/// Runs `property` for each theory and seed.
pub fn for_seeds(usual: u64, mut property: impl FnMut(&Theory, &Module, &mut Rng)) {
    for theory in THEORIES {
        let module = theory.module();
        seeds(usual).for_each(|seed| property(theory, &module, &mut Rng::with_seed(seed)));
    }
}
