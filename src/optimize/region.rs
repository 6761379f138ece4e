//! A polyhedron of models around the best one.
//!
//! Each number that the model chooses, in the value of a constant or of a function at a point, gets a variable for how
//! far it moves. The assertions are then evaluated on symbolic values, whose constructors are those of the model and
//! whose numbers are affine in the variables. Every decision on the way leaves a constraint that makes it come out as
//! it did: comparisons keep their sense, and values that were equal or different stay so, the arguments of each
//! function among them. What is not understood has its arguments pinned. So every solution in which the integers are
//! whole is a model.
//!
//! Strict constraints are kept in their closed form. The model itself meets them strictly, so the segment from it to any
//! point of the closure consists of solutions, but for its end: infima and unbounded directions are the same.

use super::search::CostSearch;
use super::simplex::{self, Affine, Constraint};
use crate::budget::{Budget, Unknown};
use crate::error::Error;
use crate::term::{
    Args, Op, SortId, TermId, any_op, arith_op, boolean_op, datatype_op, non_arith_op, quantifier_op, subterms, word_op,
};
use dashu_int::ops::Abs;
use dashu_ratio::RBig;
use rustc_hash::{FxHashMap, FxHashSet};
use theory::ids::Id;

/// The most terms and parts of values that one region may visit.
const MAX_STEPS: usize = 2_000_000;

#[derive(Default)]
pub(super) struct Polyhedron {
    /// For each variable, whether it is an integer.
    is_whole: Vec<bool>,
    constraints: Vec<Constraint>,
    cost: Affine,
    /// Whether a number was pinned that a problem in linear arithmetic would leave free.
    is_pinned: bool,
}

impl Polyhedron {
    pub fn is_exact(&self) -> bool {
        !self.is_pinned
    }

    /// A rational direction has a multiple that is whole, so the integers may move here.
    pub fn is_unbounded(&self, budget: &Budget) -> Result<bool, Unknown> {
        Ok(simplex::minimize(self.is_whole.len(), self.cost.clone(), self.constraints.clone(), budget)?.is_none())
    }

    /// How far the cost can fall while the integers stay, unless there is no limit.
    pub fn greatest_fall(&self, budget: &Budget) -> Result<Option<RBig>, Unknown> {
        let (mut cost, mut constraints) = (self.cost.clone(), self.constraints.clone());
        for expression in constraints.iter_mut().map(|constraint| &mut constraint.expression).chain([&mut cost]) {
            expression.factors.retain(|&variable, _| !self.is_whole[variable]);
        }
        Ok(simplex::minimize(self.is_whole.len(), cost, constraints, budget)?.map(|least| &self.cost.constant - least))
    }
}

/// What the regions of one problem share.
#[derive(Default)]
pub(super) struct Regions {
    /// The assertions, without the quantifiers that can be eliminated.
    formulas: Option<Vec<TermId>>,
}

impl Regions {
    /// Nothing if the region is too large to describe.
    pub fn around_best(&mut self, search: &mut CostSearch, cost: TermId) -> Result<Option<Polyhedron>, Error> {
        let formulas = match &mut self.formulas {
            Some(formulas) => formulas,
            unknown => {
                let mut formulas = search.assertions();
                for formula in &mut formulas {
                    if search.terms().has_quantifier(*formula) {
                        *formula = search.quantifier_free(*formula)?.unwrap_or(*formula);
                    }
                }
                unknown.insert(formulas)
            }
        };
        let roots = [&formulas[..], &[cost]].concat();
        match Evaluation::new(search, &roots).and_then(|evaluation| evaluation.run(&roots)) {
            Err(Error::Unknown(Unknown::Incomplete(_))) => Ok(None),
            result => result.map(Some),
        }
    }
}

enum SymbolicValue {
    /// A value that does not move.
    Fixed(TermId),
    /// Its constant is its value in the model.
    Number(Affine),
    /// A constructor's position, and its fields as positions in `Evaluation::values`.
    Constructed(usize, Vec<usize>),
}

/// The constructors and the fixed parts of some values, in order: whether it is a constructor, and its index.
type ValueOutline = Vec<(bool, usize)>;

struct Evaluation<'a, 's> {
    search: &'a mut CostSearch<'s>,
    region: Polyhedron,
    values: Vec<SymbolicValue>,
    known: FxHashMap<TermId, usize>,
    /// The result of each application to values.
    points: FxHashMap<TermId, usize>,
    /// For each function, in order of first use, the arguments of its applications.
    applications: Vec<Vec<Vec<usize>>>,
    functions: FxHashMap<Op, usize>,
    /// The symbols that a quantifier can reach. They stay as the model has them, everywhere.
    frozen: FxHashSet<Op>,
    steps: usize,
}

fn too_large() -> Error {
    Unknown::Incomplete("the region cannot be described".into()).into()
}

impl<'a, 's> Evaluation<'a, 's> {
    fn new(search: &'a mut CostSearch<'s>, roots: &[TermId]) -> Result<Self, Error> {
        let terms = &*search.terms();
        let bodies = terms.definitions.functions().iter().filter_map(|&func| Some(terms.definitions.get(func)?.body));
        let elsewhere: Vec<TermId> = bodies.chain(terms.selectors.designated.values().copied()).collect();
        if elsewhere.iter().any(|&body| terms.has_quantifier(body)) {
            return Err(too_large());
        }
        let mut reached = subterms(terms, roots, |part| terms.has_quantifier(part));
        reached.retain(|&part| matches!(terms.op(part), Op::Forall | Op::Exists));
        let region = Polyhedron { is_pinned: !reached.is_empty(), ..Polyhedron::default() };
        reached.extend(elsewhere.into_iter().filter(|_| region.is_pinned));
        let symbol = |part| terms.mapped_symbol(part).unwrap_or(terms.op(part));
        let frozen = subterms(terms, &reached, |_| true).into_iter().map(symbol).collect();
        let (values, known, points, applications, functions) = Default::default();
        Ok(Self { search, region, values, known, points, applications, functions, frozen, steps: 0 })
    }

    /// The last of `roots` is the cost.
    fn run(mut self, roots: &[TermId]) -> Result<Polyhedron, Error> {
        let mut stack: Vec<(TermId, Option<Args>)> = roots.iter().map(|&root| (root, None)).collect();
        while let Some((term, operands)) = stack.pop() {
            self.step()?;
            if let Some(operands) = operands {
                let value = self.apply(term, &operands)?;
                self.known.insert(term, value);
            } else if !self.known.contains_key(&term) {
                let operands = self.operands(term)?;
                stack.push((term, Some(operands.clone())));
                stack.extend(operands.into_iter().map(|operand| (operand, None)));
            }
        }
        for arguments in std::mem::take(&mut self.applications) {
            self.keep_equalities(&arguments)?;
        }
        self.region.cost = self.number(self.known[&roots[roots.len() - 1]]).clone();
        Ok(self.region)
    }

    fn step(&mut self) -> Result<(), Error> {
        self.steps += 1;
        if self.steps > MAX_STEPS { Err(too_large()) } else { Ok(self.search.budget().poll()?) }
    }

    /// The terms on which the value of `term` rests in the model. For a choice, the last is the one chosen.
    fn operands(&mut self, term: TermId) -> Result<Args, Error> {
        let (op, args) = (self.search.terms().op(term), Args::from_slice(self.search.terms().args(term)));
        Ok(match op {
            Op::Forall | Op::Exists => Args::new(),
            Op::And | Op::Or => {
                for &arg in &args {
                    if self.search.value(arg)? == TermId::from_bool(op == Op::Or) {
                        return Ok(Args::from_slice(&[arg]));
                    }
                }
                args
            }
            Op::Ite => {
                Args::from_slice(&[args[0], args[if self.search.value(args[0])? == TermId::TRUE { 1 } else { 2 }]])
            }
            Op::Sel(sel) => {
                let (value, terms) = (self.search.value(args[0])?, self.search.terms());
                let is_wrong = terms.op(value) != Op::Ctor(terms.sorts.sel(sel).ctor);
                args.iter().copied().chain(terms.wrong_selector(sel, args[0]).filter(|_| is_wrong)).collect()
            }
            _ if self.search.terms().callee(term).is_some() => {
                Args::from_slice(&[self.search.terms().unfold(term).map_err(|_| too_large())?])
            }
            Op::False | Op::True | Op::Not | Op::Eq | Op::Distinct => args,
            Op::Ctor(_) | Op::Is(_) | Op::Below | Op::Size | Op::Length | Op::Var(_) | Op::Attribute(_) => args,
            Op::App(_) | Op::Abstract(_) | Op::String(_) | Op::Array(_) | arith_op!() | word_op!() => args,
        })
    }

    fn add(&mut self, value: SymbolicValue) -> usize {
        self.values.push(value);
        self.values.len() - 1
    }

    fn number(&self, value: usize) -> &Affine {
        let SymbolicValue::Number(affine) = &self.values[value] else { unreachable!("the term is numeric") };
        affine
    }

    fn combination(&self, parts: impl IntoIterator<Item = (usize, RBig)>) -> Affine {
        let mut sum = Affine::default();
        parts.into_iter().for_each(|(value, factor)| sum.add(self.number(value), &factor));
        sum
    }

    /// That `expression` keeps its sign. If it is zero, it may grow unless `is_equation`.
    fn keep_sign(&mut self, mut expression: Affine, is_equation: bool) {
        if expression.constant < RBig::ZERO {
            expression.factors.values_mut().chain([&mut expression.constant]).for_each(|part| *part = -part.clone());
        }
        if !expression.factors.is_empty() {
            self.region.constraints.push(Constraint { expression, is_equation });
        }
    }

    fn keep_order(&mut self, low: usize, high: usize, is_equation: bool) {
        self.keep_sign(self.combination([(high, RBig::ONE), (low, RBig::NEG_ONE)]), is_equation);
    }

    fn apply(&mut self, term: TermId, operands: &[TermId]) -> Result<usize, Error> {
        let args: Vec<usize> = operands.iter().map(|operand| self.known[operand]).collect();
        let (op, value) = (self.search.terms().op(term), self.search.value(term)?);
        let is_call = self.search.terms().callee(term).is_some();
        match op {
            Op::Ite | Op::ToReal => return Ok(args[args.len() - 1]),
            Op::App(_) if is_call => return Ok(args[0]),
            Op::Sel(_) if args.len() == 2 => return Ok(args[1]),
            Op::Ctor(ctor) if !args.is_empty() => return Ok(self.add(SymbolicValue::Constructed(ctor.index(), args))),
            Op::Sel(sel) => {
                let field = self.search.terms().sorts.sel(sel);
                return match &self.values[args[0]] {
                    SymbolicValue::Constructed(ctor, fields) if *ctor == field.ctor.index() => Ok(fields[field.index]),
                    _ => self.point(term, args, value),
                };
            }
            Op::App(_) => return self.point(term, args, value),
            Op::Add | Op::Mul | Op::Div | Op::IntDiv | Op::Mod | Op::ToInt => return self.calculate(term, args, value),
            // `a < b` is false at a tie, and must then stay so.
            Op::Lt if value == TermId::FALSE => self.keep_order(args[1], args[0], false),
            Op::Le | Op::Lt => self.keep_order(args[0], args[1], false),
            Op::Eq | Op::Distinct => self.keep_equalities(&Vec::from_iter(args.into_iter().map(|arg| vec![arg])))?,
            Op::Is(_) | Op::Size | Op::Length => {}
            // The function could move at the points that the map reads.
            Op::Array(_) if matches!(self.search.terms().mapped_symbol(term), Some(Op::App(_) | Op::Sel(_))) => {
                return Err(Unknown::Incomplete("an objective is optimised under the map of a function".into()).into());
            }
            Op::Array(_) => self.pin(&args)?,
            word_op!() => self.pin(&args)?,
            #[allow(unreachable_patterns)]
            Op::Abstract(_) | Op::String(_) | boolean_op!() | quantifier_op!() | datatype_op!() | arith_op!() => {
                self.pin(&args)?
            }
        }
        self.lift(value, false)
    }

    fn calculate(&mut self, term: TermId, mut args: Vec<usize>, value: TermId) -> Result<usize, Error> {
        let op = self.search.terms().op(term);
        let result = match op {
            Op::Add => self.combination(args.into_iter().map(|arg| (arg, RBig::ONE))),
            Op::Mul => {
                let moving = args.iter().position(|&arg| !self.number(arg).factors.is_empty()).unwrap_or(0);
                let moving = args.swap_remove(moving);
                self.pin(&args)?;
                self.combination([(
                    moving,
                    args.iter().fold(RBig::ONE, |product, &arg| product * &self.number(arg).constant),
                )])
            }
            Op::Number(_)
            | Op::Div
            | Op::IntDiv
            | Op::Mod
            | Op::ToReal
            | Op::ToInt
            | Op::Le
            | Op::Lt
            | non_arith_op!() => {
                self.pin(&args[1..])?;
                let divisor = args.get(1).map_or(RBig::ONE, |&arg| self.number(arg).constant.clone());
                if divisor.is_zero() {
                    return self.point(term, args, value);
                }
                if op == Op::Div {
                    return Ok(self.add(SymbolicValue::Number(self.combination([(args[0], RBig::ONE / divisor)]))));
                }
                let magnitude = divisor.clone().abs();
                let floor = self.variable((&self.number(args[0]).constant / &magnitude).floor().into(), true);
                let floor = self.add(SymbolicValue::Number(floor));
                let remainder = self.combination([(args[0], RBig::ONE), (floor, -&magnitude)]);
                self.keep_sign(remainder.clone(), false);
                self.keep_sign(Affine { constant: &remainder.constant - &magnitude, ..remainder.clone() }, false);
                if op == Op::Mod { remainder } else { self.combination([(floor, magnitude / divisor)]) }
            }
        };
        Ok(self.add(SymbolicValue::Number(result)))
    }

    fn variable(&mut self, value: RBig, is_whole: bool) -> Affine {
        self.region.is_whole.push(is_whole);
        Affine { factors: [(self.region.is_whole.len() - 1, RBig::ONE)].into(), constant: value }
    }

    /// The result of `term`, an application whose `value` the model chooses.
    fn point(&mut self, term: TermId, args: Vec<usize>, value: TermId) -> Result<usize, Error> {
        let op = self.search.terms().op(term);
        if self.frozen.contains(&op) {
            self.pin(&args)?;
            return self.lift(value, false);
        }
        let mut point = Args::from_slice(self.search.terms().args(term));
        for arg in &mut point {
            *arg = self.search.value(*arg)?;
        }
        let point = self.search.terms().with_args(term, &point);
        let function = *self.functions.entry(op).or_insert(self.applications.len());
        self.applications.resize_with(self.functions.len(), Vec::new);
        self.applications[function].push(args);
        if !self.points.contains_key(&point) {
            let result = self.lift(value, true)?;
            self.points.insert(point, result);
        }
        Ok(self.points[&point])
    }

    /// `value` as a symbolic one, with a new variable for each number if it `moves`.
    fn lift(&mut self, value: TermId, moves: bool) -> Result<usize, Error> {
        let root = self.add(SymbolicValue::Fixed(value));
        for next in root.. {
            let Some(&SymbolicValue::Fixed(value)) = self.values.get(next) else { break };
            self.step()?;
            let terms = &*self.search.terms();
            let (fields, is_whole) = (Args::from_slice(terms.args(value)), terms.sort(value) == SortId::INT);
            self.values[next] = match (terms.op(value), terms.as_number(value).cloned()) {
                (_, Some(number)) if moves => SymbolicValue::Number(self.variable(number, is_whole)),
                (_, Some(constant)) => SymbolicValue::Number(Affine { constant, ..Affine::default() }),
                (Op::Ctor(ctor), _) if !fields.is_empty() => SymbolicValue::Constructed(
                    ctor.index(),
                    fields.into_iter().map(|field| self.add(SymbolicValue::Fixed(field))).collect(),
                ),
                (any_op!(), None) => {
                    // The numbers inside an array, for example, do not move.
                    self.region.is_pinned |= !fields.is_empty();
                    continue;
                }
            };
        }
        Ok(root)
    }

    /// What does not move in `values`, and their numbers, each from left to right.
    fn flatten(&mut self, values: &[usize]) -> Result<(ValueOutline, Vec<usize>), Error> {
        let (mut shape, mut numbers, mut stack) = (Vec::new(), Vec::new(), values.to_vec());
        while let Some(value) = stack.pop() {
            self.step()?;
            match &self.values[value] {
                SymbolicValue::Fixed(term) => shape.push((false, term.index())),
                SymbolicValue::Number(_) => numbers.push(value),
                SymbolicValue::Constructed(ctor, fields) => {
                    shape.push((true, *ctor));
                    stack.extend(fields);
                }
            }
        }
        Ok((shape, numbers))
    }

    fn pin(&mut self, values: &[usize]) -> Result<(), Error> {
        for number in self.flatten(values)?.1 {
            let movement = Affine { constant: RBig::ZERO, ..self.number(number).clone() };
            self.region.is_pinned |= !movement.factors.is_empty();
            self.keep_sign(movement, true);
        }
        Ok(())
    }

    /// That the same `tuples` stay equal and the others different: those of one shape keep their lexicographic order.
    fn keep_equalities(&mut self, tuples: &[Vec<usize>]) -> Result<(), Error> {
        let mut rows = Vec::new();
        for tuple in tuples.iter().filter(|_| tuples.len() > 1) {
            let (shape, numbers) = self.flatten(tuple)?;
            rows.push((
                shape,
                Vec::from_iter(numbers.iter().map(|&number| self.number(number).constant.clone())),
                numbers,
            ));
        }
        rows.sort_unstable();
        for pair in rows.windows(2).filter(|pair| pair[0].0 == pair[1].0) {
            let ((_, low_values, low), (_, high_values, high)) = (&pair[0], &pair[1]);
            let difference = low_values.iter().zip(high_values).position(|(low, high)| low != high);
            for position in 0..difference.map_or(low.len(), |position| position + 1) {
                self.keep_order(low[position], high[position], difference.is_none());
            }
        }
        Ok(())
    }
}
