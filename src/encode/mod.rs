//! From terms to clauses and theory atoms.
//!
//! A formula gets a literal, and a term that the theory must reason about gets a node; a `Bool` field or argument
//! gets both. The clauses that define them hold whatever is asserted. Only an assertion's own clauses carry the
//! negated selector literal of their scope, so learnt clauses survive a pop.
//!
//! Measures, recursive functions and quantified formulas are encoded as if they were uninterpreted.

mod arith;
pub(crate) mod definitions;
mod gates;
mod paths;
mod shapes;
mod symbols;

use arith::{Kind, Numbers};
use paths::Paths;
pub(crate) use paths::{Detail, add_lemmas as add_path_lemmas};
use symbols::Symbols;

use crate::budget::{Budget, Unknown};
use crate::model::Assignment;
use crate::sat::{self, Outcome, Sat};
use crate::term::{Args, CtorId, Linear, Op, SortId, TermId, TermMap, Terms};
use rustc_hash::FxHashSet;
use smallvec::SmallVec;
use theory::arith::Truth;
use theory::{Combination, Func, Lit, Node, Rule, RuleCounts, Sort};

/// What is wanted of a term.
#[derive(Clone, Copy, Debug)]
enum Goal {
    Lit(TermId),
    Node(TermId),
}

#[derive(Clone, Copy, Debug)]
struct Scope {
    selector: Lit,
    lits: usize,
    nodes: usize,
    abstracts: usize,
    symbols: (usize, usize),
    paths: (usize, usize),
    non_linear: bool,
}

#[derive(Clone)]
pub(crate) struct Encoder {
    pub sat: Sat,
    pub theory: Combination,
    /// Whether a disjunction of testers on one term becomes a single atom.
    pub domains: bool,
    /// The rules that are applied here, as clauses, and not in the theory.
    pub counts: RuleCounts,
    symbols: Symbols,
    paths: Paths,
    truth: Lit,
    lits: TermMap<Lit>,
    nodes: TermMap<Node>,
    /// The nodes of abstract values, which differ from one another.
    abstracts: Vec<Node>,
    /// Whether a non-linear term is encoded as if it were uninterpreted, so that a model must be evaluated.
    pub non_linear: bool,
    scopes: Vec<Scope>,
    goals: Vec<Goal>,
}

impl Encoder {
    pub fn new(config: sat::Config) -> Self {
        let mut sat = Sat::new(config);
        let truth = sat.new_var().lit(true);
        sat.add_clause(&[truth]);
        let (theory, counts, symbols, lits, nodes, abstracts, scopes, goals) = Default::default();
        Self {
            sat,
            theory,
            domains: true,
            counts,
            symbols,
            paths: Paths::default(),
            truth,
            lits,
            nodes,
            abstracts,
            non_linear: false,
            scopes,
            goals,
        }
    }

    /// Drops the last search's assignment. Nothing can be encoded while one stands.
    pub fn reset(&mut self) {
        self.sat.reset(&mut self.theory);
    }

    pub fn depth(&self) -> usize {
        self.scopes.len()
    }

    pub fn push(&mut self, budget: &Budget) {
        self.sat.settle(&mut self.theory, budget);
        self.scopes.push(Scope {
            selector: self.sat.push(&mut self.theory),
            lits: self.lits.keys().len(),
            nodes: self.nodes.keys().len(),
            abstracts: self.abstracts.len(),
            symbols: self.symbols.mark(),
            paths: self.paths.mark(),
            non_linear: self.non_linear,
        });
    }

    pub fn pop(&mut self) {
        let scope = self.scopes.pop().expect("a scope is open");
        self.sat.pop(&mut self.theory);
        self.lits.truncate(scope.lits);
        self.nodes.truncate(scope.nodes);
        self.abstracts.truncate(scope.abstracts);
        self.symbols.truncate(scope.symbols);
        self.paths.truncate(scope.paths);
        self.non_linear = scope.non_linear;
    }

    /// Searches under the open scopes and `assumptions`.
    pub fn solve(&mut self, assumptions: &[Lit], max_conflicts: Option<u64>, budget: &Budget) -> Outcome {
        let assumed: SmallVec<[Lit; 8]> = self.sat.selectors().iter().chain(assumptions).copied().collect();
        self.sat.solve(&mut self.theory, &assumed, max_conflicts, budget)
    }

    /// Adds clauses that hold exactly when `formula` does, for as long as the innermost scope is open.
    pub fn assert(&mut self, terms: &mut Terms, formula: TermId, budget: &Budget) -> Result<(), Unknown> {
        let mut conjuncts: SmallVec<[(TermId, bool); 8]> = smallvec::smallvec![(formula, true)];
        let mut opened = FxHashSet::default();
        while let Some((formula, value)) = conjuncts.pop() {
            let args = Args::from_slice(terms.args(formula));
            match (terms.op(formula), value) {
                (Op::Not, _) => conjuncts.push((args[0], !value)),
                (Op::And, true) | (Op::Or, false) => {
                    if opened.insert(formula) {
                        conjuncts.extend(args.iter().rev().map(|&arg| (arg, value)));
                    }
                }
                (Op::And, false) | (Op::Or, true) if self.as_domain(terms, formula).is_none() => {
                    self.assert_clause(terms, args.iter().map(|&arg| (arg, value)), budget)?;
                }
                (Op::Ite, _) => {
                    self.assert_clause(terms, [(args[0], false), (args[1], value)], budget)?;
                    self.assert_clause(terms, [(args[0], true), (args[2], value)], budget)?;
                }
                (Op::Eq, _) if terms.sort(args[0]) == SortId::BOOL => {
                    self.assert_clause(terms, [(args[0], false), (args[1], value)], budget)?;
                    self.assert_clause(terms, [(args[0], true), (args[1], !value)], budget)?;
                }
                _ => self.assert_clause(terms, [(formula, value)], budget)?,
            }
        }
        Ok(())
    }

    fn assert_clause(
        &mut self,
        terms: &mut Terms,
        disjuncts: impl IntoIterator<Item = (TermId, bool)>,
        budget: &Budget,
    ) -> Result<(), Unknown> {
        let mut clause: SmallVec<[Lit; 8]> = self.scopes.last().map(|scope| !scope.selector).into_iter().collect();
        for (formula, value) in disjuncts {
            clause.push(self.literal(terms, formula, budget)?.with(value));
        }
        self.sat.add_clause(&clause);
        Ok(())
    }

    /// The literal that equals `formula`. After a failure the encoder is still consistent.
    pub fn literal(&mut self, terms: &mut Terms, formula: TermId, budget: &Budget) -> Result<Lit, Unknown> {
        self.goals.clear();
        self.goals.push(Goal::Lit(formula));
        while let Some(&goal) = self.goals.last() {
            budget.poll()?;
            self.sat.check_room()?;
            let waiting = self.goals.len();
            let is_open = match goal {
                Goal::Lit(term) => self.lits.get(term).is_none(),
                Goal::Node(term) => self.nodes.get(term).is_none(),
            };
            if is_open {
                self.push_needs(terms, goal);
                if self.goals.len() > waiting {
                    self.goals[waiting..].reverse();
                    continue;
                }
                match goal {
                    Goal::Lit(term) => {
                        let lit = self.make_lit(terms, term);
                        self.lits.insert(term, lit);
                    }
                    Goal::Node(term) => self.make_node(terms, term),
                }
            }
            self.goals.pop();
        }
        self.theory.tie_new_atoms(&mut self.sat.host());
        Ok(self.lit(formula))
    }

    fn as_domain(&self, terms: &Terms, formula: TermId) -> Option<TermId> {
        shapes::as_domain(terms, formula).filter(|_| self.domains)
    }

    /// Pushes the goals that must be met before `goal`, and are not yet.
    fn push_needs(&mut self, terms: &mut Terms, goal: Goal) {
        let (Goal::Lit(term) | Goal::Node(term)) = goal;
        if let (Goal::Node(_), Op::Sel(sel)) = (goal, terms.op(term))
            && let Some(fixed) = terms.wrong_selector(sel, terms.args(term)[0])
        {
            self.need_nodes(&[fixed]);
        }
        if terms.sort(term).is_numeric() {
            self.need_nodes(&Kind::of(terms, term).needs(terms, term));
        }
        let args = terms.args(term);
        match (goal, terms.op(term)) {
            (Goal::Lit(_), Op::App(_) | Op::Sel(_)) if !args.is_empty() => self.need_nodes(&[term]),
            (Goal::Lit(_), Op::Or) if let Some(subject) = self.as_domain(terms, term) => self.need_nodes(&[subject]),
            (Goal::Lit(_), Op::Not | Op::And | Op::Or | Op::Ite) => self.need_lits(args),
            (Goal::Lit(_), Op::Eq | Op::Distinct) if terms.sort(args[0]) == SortId::BOOL => self.need_lits(args),
            (Goal::Lit(_), _) if let Some((subject, _)) = shapes::as_tester(terms, term) => self.need_nodes(&[subject]),
            (Goal::Lit(_), Op::Eq | Op::Distinct) => self.need_nodes(args),
            (Goal::Lit(_), Op::Le | Op::Lt) => {
                self.need_nodes(&arith::summands(&Linear::of(terms, args[0], Some(args[1]))))
            }
            (Goal::Lit(_), _) | (Goal::Node(_), Op::True | Op::False) => {}
            (Goal::Node(_), Op::App(_) | Op::Sel(_) | Op::Ctor(_) | Op::Size | Op::Length) if !args.is_empty() => {
                self.need_nodes(args)
            }
            (Goal::Node(_), _) if terms.sort(term) == SortId::BOOL => self.need_lits(&[term]),
            (Goal::Node(_), Op::Ite) => {
                self.need_lits(&args[..1]);
                self.need_nodes(&args[1..]);
            }
            (Goal::Node(_), _) => {}
        }
    }

    fn need_lits(&mut self, formulas: &[TermId]) {
        self.goals.extend(formulas.iter().filter(|&&term| self.lits.get(term).is_none()).map(|&term| Goal::Lit(term)));
    }

    fn need_nodes(&mut self, terms: &[TermId]) {
        self.goals.extend(terms.iter().filter(|&&term| self.nodes.get(term).is_none()).map(|&term| Goal::Node(term)));
    }

    fn lit(&self, formula: TermId) -> Lit {
        self.lits.get(formula).expect("arguments are encoded first")
    }

    fn node(&self, term: TermId) -> Node {
        self.nodes.get(term).expect("arguments are encoded first")
    }

    fn make_lit(&mut self, terms: &Terms, formula: TermId) -> Lit {
        let args = terms.args(formula);
        match terms.op(formula) {
            Op::True => self.truth,
            Op::False => !self.truth,
            Op::Not => !self.lit(args[0]),
            Op::Or if let Some(subject) = self.as_domain(terms, formula) => {
                let testers = args.iter().filter_map(|&arg| shapes::as_tester(terms, arg));
                let indices = testers.map(|(_, ctor)| terms.sorts.ctor(ctor).index as u32);
                self.theory.domain(self.node(subject), indices, &mut self.sat.host())
            }
            op @ (Op::And | Op::Or) => {
                let (out, value) = (self.sat.new_var().lit(true), op == Op::And);
                let inputs = args.iter().filter_map(|&arg| self.lits.get(arg)).map(|lit| lit.with(value));
                gates::and(&mut self.sat, out.with(value), inputs);
                out
            }
            Op::Ite => {
                let [condition, then, otherwise] = [0, 1, 2].map(|position| self.lit(args[position]));
                let out = self.sat.new_var().lit(true);
                gates::ite(&mut self.sat, out, condition, then, otherwise);
                out
            }
            op @ (Op::Eq | Op::Distinct) if terms.sort(args[0]) == SortId::BOOL => {
                let &[a, b] = args else { return !self.truth };
                let (out, a, b) = (self.sat.new_var().lit(true), self.lit(a), self.lit(b));
                gates::iff(&mut self.sat, out, a, b.with(op == Op::Eq));
                out
            }
            _ if let Some((subject, ctor)) = shapes::as_tester(terms, formula) => {
                self.tester(terms, self.node(subject), ctor)
            }
            Op::Eq => self.equal(terms, self.node(args[0]), args[1]),
            Op::Distinct => self.distinct(terms, args),
            op @ (Op::Le | Op::Lt) => {
                match self.numbers().compare(&Linear::of(terms, args[0], Some(args[1])), op == Op::Lt) {
                    Truth::Constant(value) => self.truth.with(value),
                    Truth::Lit(lit) => lit,
                }
            }
            Op::App(_) if args.is_empty() => self.sat.new_var().lit(true),
            Op::App(_) | Op::Sel(_) => self.is_true(self.node(formula)),
            _ => self.sat.new_var().lit(true),
        }
    }

    fn numbers(&mut self) -> Numbers<'_> {
        Numbers { sat: &mut self.sat, theory: &mut self.theory, nodes: &self.nodes }
    }

    fn is_true(&mut self, node: Node) -> Lit {
        self.theory.tester(node, 1, &mut self.sat.host())
    }

    fn tester(&mut self, terms: &Terms, node: Node, ctor: CtorId) -> Lit {
        let info = terms.sorts.ctor(ctor);
        if terms.sorts.ctors(info.sort).len() == 1 {
            return self.truth;
        }
        let vars = self.sat.var_count();
        let lit = self.theory.tester(node, info.index as u32, &mut self.sat.host());
        // Of two constructors, the one with fewer fields is tried first: it makes less work and smaller models.
        if self.sat.var_count() > vars && terms.sorts.ctors(info.sort).len() == 2 {
            let other = terms.sorts.nth_ctor(info.sort, 1 - info.index);
            self.sat.set_phase(lit.with(terms.sorts.fields(ctor).len() < terms.sorts.fields(other).len()));
        }
        lit
    }

    /// The literal for `node = term`.
    fn equal(&mut self, terms: &Terms, node: Node, term: TermId) -> Lit {
        match terms.op(term) {
            _ if node == self.node(term) => self.truth,
            Op::Ctor(ctor) if terms.args(term).is_empty() => self.tester(terms, node, ctor),
            _ => self.theory.equality(node, self.node(term), &mut self.sat.host()),
        }
    }

    fn distinct(&mut self, terms: &Terms, args: &[TermId]) -> Lit {
        if let &[a, b] = args {
            return !self.equal(terms, self.node(a), b);
        }
        let mut nodes: Vec<Node> = args.iter().map(|&arg| self.node(arg)).collect();
        nodes.sort_unstable();
        nodes.dedup();
        if nodes.len() < args.len() { !self.truth } else { self.theory.distinct(&nodes, &mut self.sat.host()) }
    }

    fn make_node(&mut self, terms: &mut Terms, term: TermId) {
        let (op, args) = (terms.op(term), Args::from_slice(terms.args(term)));
        let kind = terms.sort(term).is_numeric().then(|| Kind::of(terms, term));
        let is_applied = match op {
            Op::True | Op::False | Op::Ctor(_) | Op::Sel(_) | Op::Size | Op::Length => true,
            Op::App(_) => !args.is_empty(),
            _ => kind.as_ref().is_some_and(Kind::is_applied),
        };
        let node = if is_applied {
            let func = self.symbols.func(terms, self.theory.signature_mut(), op, terms.sort(term));
            let args: SmallVec<[Node; 4]> = args.iter().map(|&arg| self.node(arg)).collect();
            self.theory.apply(func, &args)
        } else {
            let sort = self.symbols.sort(terms, self.theory.signature_mut(), terms.sort(term));
            self.theory.leaf(sort)
        };
        self.nodes.insert(term, node);
        if let Some(kind) = kind {
            self.non_linear |= matches!(kind, Kind::NonLinear);
            self.numbers().define(node, terms.sort(term), &kind);
        }
        match op {
            Op::Sel(sel) => {
                if let Some(fixed) = terms.wrong_selector(sel, args[0]) {
                    let fits = self.tester(terms, self.node(args[0]), terms.sorts.sel(sel).ctor);
                    let collapsed = self.equal(terms, node, fixed);
                    self.counts.bump(Rule::Collapse2);
                    self.sat.add_lemma(&[fits, collapsed], Rule::Collapse2);
                }
            }
            _ if is_applied => {}
            _ if terms.sort(term) == SortId::BOOL => {
                let (lit, holds) = (self.lit(term), self.is_true(node));
                self.sat.add_clause(&[!lit, holds]);
                self.sat.add_clause(&[lit, !holds]);
            }
            Op::Ite => {
                for (value, branch) in [(true, args[1]), (false, args[2])] {
                    let taken = self.equal(terms, node, branch);
                    self.sat.add_clause(&[!self.lit(args[0]).with(value), taken]);
                }
            }
            Op::Abstract(_) => {
                for &other in &self.abstracts {
                    if self.theory.sort(other) == self.theory.sort(node) {
                        let same = self.theory.equality(other, node, &mut self.sat.host());
                        self.sat.add_lemma(&[!same], Rule::Clash);
                    }
                }
                self.abstracts.push(node);
            }
            _ => {}
        }
    }
}

impl Assignment for Encoder {
    fn theory(&self) -> &Combination {
        &self.theory
    }

    fn op(&self, func: Func) -> Op {
        self.symbols.op(func)
    }

    fn sort(&self, sort: Sort) -> SortId {
        self.symbols.term_sort(sort)
    }

    fn nodes(&self) -> &TermMap<Node> {
        &self.nodes
    }

    fn truth_values(&mut self, wanted: impl Fn(TermId) -> bool) -> Vec<(TermId, bool)> {
        let formulas = self.lits.keys().iter().filter(|&&formula| wanted(formula));
        formulas.filter_map(|&formula| Some((formula, self.sat.model_value(self.lits.get(formula)?)))).collect()
    }
}
