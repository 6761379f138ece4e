//! The e-graph and the datatype rules, driven by a host that has no clauses.

mod backtracking;
mod plugin;
mod rules;

use crate::ids::Id;
use crate::{Combination, FinalCheck, Func, Host, Lit, Node, Rule, Sort, Theory, Var};

#[derive(Default)]
struct TestHost {
    values: Vec<Option<bool>>,
    trail: Vec<Lit>,
    levels: Vec<usize>,
    delivered: usize,
    conflict: Option<(Vec<Lit>, Rule)>,
    lemmas: Vec<(Vec<Lit>, Rule)>,
}

impl Host for TestHost {
    fn value(&self, lit: Lit) -> Option<bool> {
        self.values[lit.var().index()].map(|value| value == lit.is_positive())
    }

    fn new_atom(&mut self) -> Var {
        self.values.push(None);
        Var::from_index(self.values.len() - 1)
    }

    fn imply(&mut self, lit: Lit) {
        assert_eq!(self.values[lit.var().index()].replace(lit.is_positive()), None);
        self.trail.push(lit);
    }

    fn conflict(&mut self, clause: &[Lit], rule: Rule) {
        assert!(clause.iter().all(|&lit| self.value(lit) == Some(false)), "{clause:?} is not false");
        self.conflict = Some((set(clause), rule));
    }

    fn lemma(&mut self, clause: &[Lit], rule: Rule) {
        self.lemmas.push((set(clause), rule));
    }

    fn should_stop(&mut self) -> bool {
        false
    }
}

impl TestHost {
    fn propagate(&mut self, theory: &mut impl Theory) -> Result<(), (Vec<Lit>, Rule)> {
        loop {
            for &lit in &self.trail[self.delivered..] {
                theory.assign(lit);
            }
            self.delivered = self.trail.len();
            theory.propagate(self);
            if let Some(conflict) = self.conflict.take() {
                return Err(conflict);
            }
            if self.delivered == self.trail.len() {
                return Ok(());
            }
        }
    }

    /// Assigns `lits` together at a new level.
    fn assume(&mut self, theory: &mut impl Theory, lits: &[Lit]) -> Result<(), (Vec<Lit>, Rule)> {
        self.propagate(theory)?;
        self.levels.push(self.trail.len());
        theory.open_level();
        lits.iter().for_each(|&lit| self.imply(lit));
        self.propagate(theory)
    }

    fn backtrack(&mut self, theory: &mut impl Theory, level: usize) {
        for lit in self.trail.drain(self.levels[level]..) {
            self.values[lit.var().index()] = None;
        }
        self.levels.truncate(level);
        self.delivered = self.trail.len();
        theory.backtrack(level);
    }
}

fn set(lits: &[Lit]) -> Vec<Lit> {
    let mut lits = lits.to_vec();
    lits.sort();
    lits.dedup();
    lits
}

/// `Tree = leaf | node(left, right)`, `Colour = red | green | blue`, `Pair = pair(Colour, Colour)` and `f: Tree -> Tree`.
struct Fixture {
    theory: Combination,
    host: TestHost,
    tree: Sort,
    colour: Sort,
    pair: Sort,
    f: Func,
}

const LEAF: u32 = 0;
const NODE: u32 = 1;

impl Fixture {
    fn new() -> Self {
        let mut theory = Combination::default();
        let signature = theory.signature_mut();
        let tree = signature.add_sort(None, true);
        let (colour, pair) = (signature.add_sort(Some(3), false), signature.add_sort(Some(9), false));
        signature.add_constructor(tree, &[], false);
        signature.add_constructor(tree, &[tree, tree], true);
        for _ in 0..3 {
            signature.add_constructor(colour, &[], false);
        }
        signature.add_constructor(pair, &[colour, colour], false);
        let f = signature.add_function(tree);
        Self { theory, host: TestHost::default(), tree, colour, pair, f }
    }

    fn leaves<const N: usize>(&mut self, sort: Sort) -> [Node; N] {
        std::array::from_fn(|_| self.theory.leaf(sort))
    }

    fn construct(&mut self, sort: Sort, index: u32, args: &[Node]) -> Node {
        self.theory.apply(self.theory.signature().constructor(sort, index), args)
    }

    fn select(&mut self, index: u32, field: u32, arg: Node) -> Node {
        let signature = self.theory.signature();
        self.theory.apply(signature.selector(signature.constructor(self.theory.sort(arg), index), field), &[arg])
    }

    fn eq(&mut self, a: Node, b: Node) -> Lit {
        self.theory.equality(a, b, &mut self.host)
    }

    fn is(&mut self, node: Node, index: u32) -> Lit {
        self.theory.tester(node, index, &mut self.host)
    }

    fn propagate(&mut self) -> Result<(), (Vec<Lit>, Rule)> {
        self.host.propagate(&mut self.theory)
    }

    fn assume(&mut self, lits: &[Lit]) -> Result<(), (Vec<Lit>, Rule)> {
        self.host.assume(&mut self.theory, lits)
    }

    fn backtrack(&mut self, level: usize) {
        self.host.backtrack(&mut self.theory, level);
    }

    fn final_check(&mut self) -> FinalCheck {
        self.theory.final_check(&mut self.host)
    }

    /// The literals from which the theory implied `lit`.
    fn causes(&mut self, lit: Lit) -> Vec<Lit> {
        assert_eq!(self.host.value(lit), Some(true), "{lit:?} is not implied");
        let mut clause = Vec::new();
        self.theory.explain(lit, &mut clause);
        set(&clause.into_iter().map(|lit| !lit).collect::<Vec<_>>())
    }

    /// Asserts that `lits` conflict by `rule`, and that the clause names all of them and nothing else.
    fn refutes(&mut self, lits: &[Lit], rule: Rule) {
        let negated: Vec<Lit> = lits.iter().map(|&lit| !lit).collect();
        assert_eq!(self.assume(lits), Err((set(&negated), rule)));
    }
}
