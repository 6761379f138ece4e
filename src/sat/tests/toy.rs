//! A theory whose axioms are clauses that the core does not see. It uses every freedom of the interface at random,
//! and asserts every promise that the core makes.

use fastrand::Rng;
use std::collections::BTreeMap;
use theory::ids::Id;
use theory::{FinalCheck, Host, Lit, Rule, Theory, Var};

pub struct Toy {
    rng: Rng,
    pub atoms: Vec<Var>,
    pub axioms: Vec<Vec<Lit>>,
    /// Out of 8, how often a call of `propagate` looks at the axioms.
    eagerness: u8,
    /// How many more atoms it may make during search.
    pub spare_atoms: u32,
    delivered: Vec<Lit>,
    levels: Vec<usize>,
    /// The numbers of atoms, axioms and delivered literals at each push.
    scopes: Vec<(usize, usize, usize)>,
    /// The axiom behind each implied literal, its level, and whether it has been asked for.
    reasons: BTreeMap<Lit, (usize, usize, bool)>,
    propagated: bool,
}

impl Toy {
    pub fn new(seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        Self {
            eagerness: rng.u8(0..=8),
            rng,
            atoms: Vec::new(),
            axioms: Vec::new(),
            spare_atoms: 0,
            delivered: Vec::new(),
            levels: Vec::new(),
            scopes: Vec::new(),
            reasons: BTreeMap::new(),
            propagated: false,
        }
    }

    pub fn is_axiom(&self, lits: &[Lit]) -> bool {
        let within = |a: &[Lit], b: &[Lit]| a.iter().all(|lit| b.contains(lit));
        self.axioms.iter().any(|axiom| within(axiom, lits) && within(lits, axiom))
    }

    /// Makes an atom that stands for the conjunction of two others, which may be equal or opposite.
    pub fn define(&mut self, host: &mut impl Host) -> Lit {
        let [a, b] = [(); 2].map(|()| self.atoms[self.rng.usize(..self.atoms.len())].lit(self.rng.bool()));
        let atom = host.new_atom().lit(true);
        self.atoms.push(atom.var());
        self.propagated = false;
        for axiom in [vec![!atom, a], vec![!atom, b], vec![atom, !a, !b]] {
            if self.rng.bool() {
                host.lemma(&axiom, Rule::Transitivity);
            }
            self.axioms.push(axiom);
        }
        atom
    }

    /// Acts on the axioms that are false or unit, and tells whether there was one.
    pub fn inspect(&mut self, host: &mut impl Host) -> bool {
        let mut acted = false;
        for (index, axiom) in self.axioms.iter().enumerate() {
            let open: Vec<_> = axiom.iter().copied().filter(|lit| !self.delivered.contains(&!*lit)).collect();
            match (&open[..], self.rng.u8(..8)) {
                ([], 0 | 1) => host.lemma(axiom, Rule::Cycle),
                ([], _) => {
                    host.conflict(axiom, Rule::Clash);
                    return true;
                }
                (&[unit], 0) if host.value(unit).is_none() => host.lemma(axiom, Rule::Cycle),
                (&[unit], _) if host.value(unit).is_none() => {
                    host.imply(unit);
                    self.reasons.insert(unit, (index, self.levels.len(), false));
                }
                _ => continue,
            }
            acted = true;
        }
        acted
    }
}

impl Theory for Toy {
    fn assign(&mut self, lit: Lit) {
        assert!(self.atoms.contains(&lit.var()), "{lit:?} is no atom");
        assert!(self.delivered.iter().all(|other| other.var() != lit.var()), "{lit:?} came twice");
        self.delivered.push(lit);
        self.propagated = false;
    }

    fn propagate(&mut self, host: &mut impl Host) {
        self.propagated = true;
        for &atom in &self.atoms {
            for lit in [atom.lit(true), atom.lit(false)] {
                assert_eq!(host.value(lit) == Some(true), self.delivered.contains(&lit));
            }
        }
        if self.spare_atoms > 0 && !self.atoms.is_empty() && self.rng.u8(..16) == 0 {
            self.spare_atoms -= 1;
            self.define(host);
        }
        if !self.axioms.is_empty() && self.rng.u8(..32) == 0 {
            host.lemma(&self.axioms[self.rng.usize(..self.axioms.len())], Rule::Subterm);
        }
        if self.rng.u8(..8) < self.eagerness {
            self.inspect(host);
        }
    }

    fn explain(&mut self, lit: Lit, clause: &mut Vec<Lit>) -> Rule {
        let (axiom, _, asked) = self.reasons.get_mut(&lit).expect("the literal was implied and still holds");
        assert!(!std::mem::replace(asked, true), "the explanation is cached");
        clause.extend(self.axioms[*axiom].iter().filter(|&&other| other != lit));
        Rule::Congruence
    }

    fn final_check(&mut self, host: &mut impl Host) -> FinalCheck {
        assert!(self.propagated && self.delivered.len() == self.atoms.len());
        if self.spare_atoms > 0 && !self.atoms.is_empty() && self.rng.bool() {
            self.spare_atoms -= 1;
            return FinalCheck::Decide(self.define(host).with(self.rng.bool()));
        }
        if self.inspect(host) { FinalCheck::Continue } else { FinalCheck::Consistent }
    }

    fn preferred_value(&self, atom: Var) -> Option<bool> {
        atom.index().is_multiple_of(5).then_some(true)
    }

    fn open_level(&mut self) {
        assert!(std::mem::take(&mut self.propagated));
        self.levels.push(self.delivered.len());
    }

    fn backtrack(&mut self, level: usize) {
        self.delivered.truncate(self.levels[level]);
        self.levels.truncate(level);
        self.reasons.retain(|_, reason| reason.1 <= level);
        self.propagated = false;
    }

    fn push_scope(&mut self) {
        assert!(self.levels.is_empty());
        self.scopes.push((self.atoms.len(), self.axioms.len(), self.delivered.len()));
    }

    fn pop_scope(&mut self) {
        assert!(self.levels.is_empty());
        let (atoms, axioms, delivered) = self.scopes.pop().expect("a scope is open");
        self.atoms.truncate(atoms);
        self.axioms.truncate(axioms);
        self.delivered.truncate(delivered);
        self.reasons.clear();
    }
}
