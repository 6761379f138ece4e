//! The datatype theory alone, under random assignments and backtracking. The reference calculus must refute the
//! negation of every clause that it gives, and accept every assignment that it accepts.

use super::Choices;
use rdt_cdcl::{DatatypeDecl, FieldSort, Function, Operator, Solver, Term};
use std::collections::HashMap;
use theory::ids::Id;
use theory::{Combination, FinalCheck, Func, Host, Lit, Node, Predicate, Rule, Sort, Techniques, Theory, Var};

/// A core without clauses.
#[derive(Default)]
struct Core {
    values: Vec<Option<bool>>,
    trail: Vec<Lit>,
    levels: Vec<usize>,
    delivered: usize,
    implied: Vec<Lit>,
    /// Conflicts and lemmas that are yet to be checked.
    clauses: Vec<Vec<Lit>>,
    has_conflict: bool,
    has_lemmas: bool,
}

impl Core {
    fn assign(&mut self, lit: Lit) {
        assert_eq!(self.values[lit.var().index()].replace(lit.is_positive()), None);
        self.trail.push(lit);
    }
}

impl Host for Core {
    fn value(&self, lit: Lit) -> Option<bool> {
        self.values[lit.var().index()].map(|value| value == lit.is_positive())
    }

    fn new_atom(&mut self) -> Var {
        self.values.push(None);
        Var::from_index(self.values.len() - 1)
    }

    fn imply(&mut self, lit: Lit) {
        self.assign(lit);
        self.implied.push(lit);
    }

    fn conflict(&mut self, clause: &[Lit], _: Rule) {
        assert!(clause.iter().all(|&lit| self.value(lit) == Some(false)));
        self.clauses.push(clause.to_vec());
        self.has_conflict = true;
    }

    fn lemma(&mut self, clause: &[Lit], _: Rule) {
        self.clauses.push(clause.to_vec());
        self.has_lemmas = true;
    }

    fn should_stop(&mut self) -> bool {
        false
    }
}

/// Each sort, with its values if they are few, and for each constructor the sorts of its fields.
const SORTS: [(Option<u64>, &[&[usize]]); 5] = [
    (Some(3), &[&[], &[], &[]]),
    (Some(4), &[&[], &[0]]),
    (None, &[&[], &[2]]),
    (None, &[&[], &[1], &[3, 3]]),
    (None, &[&[], &[3, 4]]),
];

/// The theory, and the same terms in a solver that is only asked for its calculus.
#[derive(Default)]
struct Twin {
    theory: Combination,
    core: Core,
    oracle: Solver,
    functions: HashMap<Func, Function>,
    testers: HashMap<(Sort, u32), Function>,
    terms: Vec<Term>,
}

impl Twin {
    fn new(choices: &mut Choices) -> Self {
        let (mut twin, mut sorts, mut symbols) = (Self::default(), Vec::new(), Vec::new());
        twin.theory.set_techniques(Techniques { cliques: true, fewest_first: true, bridges: false });
        for (own, (values, shape)) in SORTS.into_iter().enumerate() {
            let sort = twin.theory.signature_mut().add_sort(values, values.is_none());
            let mut decl = DatatypeDecl::new("D");
            for (ctor, fields) in shape.iter().enumerate() {
                let names = [format!("s{ctor}0"), format!("s{ctor}1")];
                let field =
                    |&field: &usize| sorts.get(field).map_or(FieldSort::Own, |&(_, sort)| FieldSort::Sort(sort));
                decl = decl.constructor(
                    &format!("c{ctor}"),
                    &Vec::from_iter(names.iter().map(|name| &**name).zip(fields.iter().map(field))),
                );
            }
            let datatype = twin.oracle.declare_datatype(&decl).unwrap();
            let public = twin.oracle.instance(datatype, &[]).unwrap();
            sorts.push((sort, public));
            for (index, fields) in (0..).zip(shape) {
                let (domain, name) = (Vec::from_iter(fields.iter().map(|&field| sorts[field].0)), format!("c{index}"));
                let is_abundant = fields.iter().any(|&field| SORTS[field].0.is_none());
                let ctor = twin.theory.signature_mut().add_constructor(sort, &domain, is_abundant);
                twin.functions.insert(ctor, twin.oracle.constructor(public, &name).unwrap());
                twin.testers.insert((sort, index), twin.oracle.tester(public, &name).unwrap());
                for field in 0..fields.len() as u32 {
                    let selector = twin.theory.signature().selector(ctor, field);
                    twin.functions.insert(selector, twin.oracle.selector(public, &format!("s{index}{field}")).unwrap());
                    symbols.push((selector, vec![sort]));
                }
                symbols.push((ctor, domain));
            }
            let (function, (domain, public_domain)) =
                (twin.theory.signature_mut().add_function(sort), sorts[choices.below(own + 1)]);
            twin.functions.insert(function, twin.oracle.declare_function("f", &[public_domain], public).unwrap());
            symbols.push((function, vec![domain]));
        }
        for &(sort, public) in sorts.iter().flat_map(|sort| [sort; 2]) {
            twin.theory.leaf(sort);
            twin.terms.push(twin.oracle.declare_const("x", public).unwrap());
        }
        for _ in 0..4 + choices.below(14) {
            let (func, domain) = choices.pick(&symbols);
            let args: Vec<Node> = domain.iter().map(|&sort| twin.node(choices, sort)).collect();
            twin.theory.apply(func, &args);
        }
        for _ in 0..6 + choices.below(20) {
            let node = Node::from_index(choices.below(twin.theory.node_count()));
            let sort = twin.theory.sort(node);
            let mut members = vec![node, twin.node(choices, sort), twin.node(choices, sort), twin.node(choices, sort)];
            let (other, width) = (members[1], SORTS[sort.index()].1.len());
            members.sort();
            members.dedup();
            _ = match choices.below(8) {
                0 if members.len() > 2 => twin.theory.distinct(&members, &mut twin.core),
                2.. if other != node => twin.theory.equality(node, other, &mut twin.core),
                _ => twin.theory.tester(node, choices.below(width) as u32, &mut twin.core),
            };
        }
        twin
    }

    fn node(&self, choices: &mut Choices, sort: Sort) -> Node {
        let nodes = (0..self.theory.node_count()).map(Node::from_index);
        choices.pick(&Vec::from_iter(nodes.filter(|&node| self.theory.sort(node) == sort)))
    }

    fn formula(&mut self, lit: Lit) -> Term {
        for node in (self.terms.len()..self.theory.node_count()).map(Node::from_index) {
            let args: Vec<Term> = self.theory.args(node).iter().map(|arg| self.terms[arg.index()]).collect();
            self.terms.push(self.oracle.apply(self.functions[&self.theory.func(node).unwrap()], &args).unwrap());
        }
        let term = |node: Node| self.terms[node.index()];
        let atom = match self.theory.predicate(lit.var()).unwrap() {
            Predicate::Equal(a, b) => self.oracle.equal(term(a), term(b)),
            Predicate::Distinct(members) => {
                self.oracle.apply(Operator::Distinct, &Vec::from_iter(members.into_iter().map(term)))
            }
            Predicate::Member(node, indices) => {
                self.oracle.apply(self.testers[&(self.theory.sort(node), indices[0])], &[term(node)])
            }
            Predicate::Below(..) => unreachable!("bridges are off"),
        };
        if lit.is_positive() { atom.unwrap() } else { self.oracle.not(atom.unwrap()).unwrap() }
    }

    fn is_satisfiable(&mut self, lits: impl IntoIterator<Item = Lit>) -> bool {
        let formulas: Vec<Term> = lits.into_iter().map(|lit| self.formula(lit)).collect();
        self.oracle.check_by_calculus(&formulas).unwrap().unwrap()
    }

    /// Returns whether there is no conflict.
    fn propagate(&mut self) -> bool {
        loop {
            if !self.core.has_conflict {
                self.core.trail[self.core.delivered..].iter().for_each(|&lit| self.theory.assign(lit));
                self.core.delivered = self.core.trail.len();
                self.theory.propagate(&mut self.core);
            }
            for lit in std::mem::take(&mut self.core.implied) {
                let mut clause = Vec::new();
                self.theory.explain(lit, &mut clause);
                let earlier = self.core.trail.split(|&other| other == lit).next().unwrap();
                assert!(clause.iter().all(|&cause| earlier.contains(&!cause)), "{lit:?} comes before its causes");
                self.core.clauses.push([clause, vec![lit]].concat());
            }
            for clause in std::mem::take(&mut self.core.clauses) {
                assert!(!self.is_satisfiable(clause.iter().map(|&lit| !lit)), "{clause:?} is not valid");
            }
            if self.core.has_conflict || self.core.delivered == self.core.trail.len() {
                return !std::mem::take(&mut self.core.has_conflict);
            }
        }
    }

    fn backtrack(&mut self, choices: &mut Choices) {
        let level = self.core.levels.len() - 1 - choices.below(self.core.levels.len()).min(choices.below(4));
        self.core.trail.drain(self.core.levels[level]..).for_each(|lit| self.core.values[lit.var().index()] = None);
        self.core.levels.truncate(level);
        self.core.delivered = self.core.trail.len();
        self.theory.backtrack(level);
    }
}

/// Returns how many conflicts there were, and how many accepted assignments.
pub fn agrees_with_the_calculus(mut choices: Choices) -> [usize; 2] {
    let (mut twin, mut counts) = (Twin::new(&mut choices), [0; 2]);
    for _ in 0..120 {
        if !twin.propagate() {
            counts[0] += 1;
            if twin.core.levels.is_empty() {
                break;
            }
            twin.backtrack(&mut choices);
            continue;
        }
        let open: Vec<usize> = (0..twin.core.values.len()).filter(|&var| twin.core.values[var].is_none()).collect();
        let decision = match open.is_empty().then(|| twin.theory.final_check(&mut twin.core)) {
            None => Var::from_index(choices.pick(&open)).lit(choices.one_in(2)),
            Some(FinalCheck::Decide(lit)) => lit.with(!choices.one_in(3)),
            Some(FinalCheck::Consistent) => {
                // This core does not enforce lemmas.
                assert!(twin.core.has_lemmas || twin.is_satisfiable(twin.core.trail.clone()));
                counts[1] += 1;
                if twin.core.levels.is_empty() {
                    break;
                }
                twin.backtrack(&mut choices);
                continue;
            }
            Some(_) => continue,
        };
        if twin.core.value(decision).is_none()
            && !twin.core.has_conflict
            && twin.core.delivered == twin.core.trail.len()
        {
            twin.core.levels.push(twin.core.trail.len());
            twin.theory.open_level();
            twin.core.assign(decision);
        }
    }
    counts
}
