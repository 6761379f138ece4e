//! From a formula to literals that make it true in the model, with the datatype equations among them solved.
//!
//! A variable under a selector or tester becomes its constructor in the model, applied to new variables. What is left
//! of the variables are comparisons of numbers, and disequations with a variable on one side.

use super::Projector;
use crate::budget::Unknown;
use crate::term::{Args, Op, SortId, TermId, any_op, arith_op, boolean_op, datatype_op, quantifier_op, subterms};
use crate::term::{non_boolean_op, non_datatype_op, word_op};
use rustc_hash::{FxHashMap, FxHashSet};

pub(super) struct Implicant {
    /// For a subformula of the input, the condition that no variable in it meets a wrong selector.
    defined: FxHashMap<TermId, TermId>,
    /// Formulas that are yet to be given their values in the model.
    pending: Vec<TermId>,
    seen: FxHashSet<TermId>,
    /// What variables, and measures of variables, have become.
    bound: FxHashMap<TermId, TermId>,
    /// Whether that has grown since the literals below were made.
    is_stale: bool,
    /// Valid for what is bound now.
    normal: FxHashMap<TermId, TermId>,
    /// True equations, `<=` and `<` between numbers.
    comparisons: Vec<TermId>,
    /// Each variable with a term that it differs from.
    pub apart: Vec<(TermId, TermId)>,
    /// Atoms that can only be dealt with once their variables are bound, each with the term that is in the way.
    stuck: Vec<(TermId, TermId)>,
}

impl Implicant {
    pub fn new(defined: FxHashMap<TermId, TermId>) -> Self {
        let (pending, seen, bound, is_stale, normal, comparisons, apart, stuck) = Default::default();
        Self { defined, pending, seen, bound, is_stale, normal, comparisons, apart, stuck }
    }

    /// Requires `formula` to have the value that it has in the model.
    pub fn add(&mut self, formula: TermId) {
        self.pending.push(formula);
    }

    pub fn comparisons(&self) -> &[TermId] {
        &self.comparisons
    }

    pub fn bind(&mut self, term: TermId, to: TermId) {
        self.bound.insert(term, to);
        self.normal.clear();
        self.is_stale = true;
    }

    /// Binds `var` to its constructor in the model, or else to its value.
    pub fn expand(&mut self, projector: &mut Projector, var: TermId) -> Result<(), Unknown> {
        let value = projector.value(var)?;
        if !matches!(projector.terms.op(value), Op::Ctor(_)) {
            self.bind(var, value);
            return Ok(());
        }
        let fields = Args::from_slice(projector.terms.args(value)).into_iter();
        let field = |field| if projector.terms.sort(field) == SortId::BOOL { field } else { projector.new_var(field) };
        let fields: Args = fields.map(field).collect();
        self.bind(var, projector.terms.with_args(value, &fields));
        Ok(())
    }

    /// Works until every literal has its final form.
    pub fn settle(&mut self, projector: &mut Projector) -> Result<(), Unknown> {
        loop {
            while let Some(formula) = self.pending.pop() {
                projector.budget.poll()?;
                if self.seen.insert(formula) {
                    self.take(projector, formula)?;
                }
            }
            if std::mem::take(&mut self.is_stale) {
                self.pending.append(&mut self.comparisons);
                self.pending.extend(self.apart.drain(..).map(|(var, other)| projector.terms.eq(var, other)));
                self.pending.extend(self.stuck.drain(..).map(|(atom, _)| atom));
                self.seen.clear();
                continue;
            }
            let Some(&(_, obstacle)) = self.stuck.first() else { return Ok(()) };
            // A variable with few values can be given the one that it has.
            let is_finite = |&part: &TermId| {
                let count = projector.terms.sorts.sort(projector.terms.sort(part)).cardinality;
                let is_word = projector.terms.width(part) > 0;
                projector.vars.contains(&part) && !(if is_word { count.is_vast() } else { count.is_abundant() })
            };
            let finite = subterms(projector.terms, &[obstacle], |_| true).into_iter().find(is_finite);
            self.expand(projector, finite.ok_or_else(|| projector.obstacle(obstacle))?)?;
        }
    }

    fn take(&mut self, projector: &mut Projector, formula: TermId) -> Result<(), Unknown> {
        let (value, op) = (projector.holds(formula)?, projector.terms.op(formula));
        let args = Args::from_slice(projector.terms.args(formula));
        match op {
            Op::True | Op::False => {}
            _ if !projector.is_open(formula) => {
                projector.closed.push(if value { formula } else { projector.terms.not(formula) })
            }
            _ if args.is_empty() => {}
            Op::And | Op::Or if value == (op == Op::Or) => self.add_reason(projector, &args, value)?,
            Op::Not | Op::And | Op::Or => self.pending.extend(args),
            Op::Ite => self.pending.extend([args[0], args[if projector.holds(args[0])? { 1 } else { 2 }]]),
            Op::Eq | Op::Distinct if projector.terms.sort(args[0]) == SortId::BOOL => self.pending.extend(args),
            Op::Distinct => {
                let pairs = (0..args.len()).flat_map(|second| (0..second).map(move |first| (first, second)));
                let equations: Args =
                    pairs.map(|(first, second)| projector.terms.eq(args[first], args[second])).collect();
                self.add(projector.terms.make(Op::Or, &equations));
            }
            Op::Eq | non_boolean_op!() => self.atom(projector, formula, value)?,
        }
        Ok(())
    }

    /// Adds one of `parts` that has `value`: best without variables, and next best without wrong selectors.
    fn add_reason(&mut self, projector: &mut Projector, parts: &[TermId], value: bool) -> Result<(), Unknown> {
        let mut best = None;
        for &part in parts {
            if projector.holds(part)? == value {
                let is_defined = projector.holds(self.defined.get(&part).copied().unwrap_or(TermId::TRUE))?;
                best = best.max(Some((!projector.is_open(part), is_defined, self.seen.contains(&part), part)));
            }
        }
        self.pending.extend(best.map(|(.., part)| part));
        Ok(())
    }

    fn atom(&mut self, projector: &mut Projector, atom: TermId, value: bool) -> Result<(), Unknown> {
        let normal = self.normalise(projector, atom)?;
        let (op, args) = (projector.terms.op(normal), Args::from_slice(projector.terms.args(normal)));
        if !projector.is_open(normal) {
            self.add(normal);
            return Ok(());
        }
        if let (Op::Eq, true, &[a, b]) = (op, value, &args[..]) {
            for (var, other) in [(a, b), (b, a)] {
                if projector.vars.contains(&var)
                    && !subterms(projector.terms, &[other], |part| part >= var).contains(&var)
                {
                    self.bind(var, other);
                    return Ok(());
                }
            }
        }
        if let Some(obstacle) = obstacle(projector, normal) {
            self.stuck.push((normal, obstacle));
            return Ok(());
        }
        let (a, b) = (args[0], args[1]);
        if !projector.terms.sort(a).is_numeric() {
            return self.equation(projector, a, b, value);
        }
        let comparison = if value {
            normal
        } else if op == Op::Lt {
            projector.terms.make(Op::Le, &[b, a])
        } else if op != Op::Le && projector.number(a)? < projector.number(b)? {
            projector.terms.make(Op::Lt, &[a, b])
        } else {
            projector.terms.make(Op::Lt, &[b, a])
        };
        self.comparisons.push(comparison);
        Ok(())
    }

    /// Each side is a variable, a constructor term or closed.
    fn equation(&mut self, projector: &mut Projector, a: TermId, b: TermId, value: bool) -> Result<(), Unknown> {
        let (a, b) = if projector.vars.contains(&b) || !projector.is_open(a) { (b, a) } else { (a, b) };
        let Op::Ctor(ctor) = projector.terms.op(a) else {
            self.apart.extend((!value).then_some((a, b)));
            return Ok(());
        };
        let theirs: Args = match projector.terms.op(b) {
            Op::Ctor(other) if other != ctor => return Ok(()),
            Op::Ctor(_) => projector.terms.args(b).into(),
            Op::Sel(_) | Op::Is(_) | Op::Below | Op::Size | Op::Length | non_datatype_op!() => {
                let tester = projector.terms.make(Op::Is(ctor), &[b]);
                self.add(tester);
                if !projector.holds(tester)? {
                    return Ok(());
                }
                projector.terms.sorts.fields(ctor).map(|sel| projector.terms.make(Op::Sel(sel), &[b])).collect()
            }
        };
        let ours = Args::from_slice(projector.terms.args(a));
        let fields: Args =
            ours.into_iter().zip(theirs).map(|(ours, theirs)| projector.terms.eq(ours, theirs)).collect();
        self.add(projector.terms.make(Op::And, &fields));
        Ok(())
    }

    /// `root` without bound terms, `ite`s and inner formulas, and with selectors, testers and measures worked out.
    fn normalise(&mut self, projector: &mut Projector, root: TermId) -> Result<TermId, Unknown> {
        let mut stack = vec![root];
        while let Some(&term) = stack.last() {
            projector.budget.poll()?;
            let mut known = |term| if projector.is_open(term) { self.normal.get(&term).copied() } else { Some(term) };
            if term != root && known(term).is_some() {
                stack.pop();
                continue;
            }
            let (op, args) = (projector.terms.op(term), Args::from_slice(projector.terms.args(term)));
            let next = if let Some(&bound) = self.bound.get(&term) {
                bound
            } else if term != root && projector.terms.sort(term) == SortId::BOOL {
                self.add(term);
                projector.value(term)?
            } else if op == Op::Ite {
                self.add(args[0]);
                args[if projector.holds(args[0])? { 1 } else { 2 }]
            } else {
                let mut known = |&arg: &TermId| match projector.is_open(arg) {
                    true => self.normal.get(&arg).copied().ok_or(arg),
                    false => Ok(arg),
                };
                let missing: Args = args.iter().filter_map(|arg| known(arg).err()).collect();
                match args.iter().map(known).collect::<Result<Args, _>>() {
                    Ok(args) if matches!(op, Op::Sel(_) | Op::Is(_)) && projector.vars.contains(&args[0]) => {
                        self.expand(projector, args[0])?;
                        continue;
                    }
                    Ok(args) if term == root => return Ok(reduce(projector, term, &args)),
                    Ok(args) => reduce(projector, term, &args),
                    Err(_) => {
                        stack.extend(missing);
                        continue;
                    }
                }
            };
            match self.normal.get(&next).copied() {
                Some(normal) => _ = self.normal.insert(term, normal),
                None if next == term || !projector.is_open(next) => _ = self.normal.insert(term, next),
                None => stack.push(next),
            }
        }
        unreachable!("the root returns")
    }
}

/// `term` with the normal arguments `args`, after one step of evaluation if there is one.
fn reduce(projector: &mut Projector, term: TermId, args: &[TermId]) -> TermId {
    let terms = &mut *projector.terms;
    let built = args.first().and_then(|&arg| if let Op::Ctor(ctor) = terms.op(arg) { Some(ctor) } else { None });
    match (terms.op(term), built) {
        (Op::Is(tested), Some(ctor)) => TermId::from_bool(tested == ctor),
        (Op::Sel(sel), Some(ctor)) if terms.sorts.sel(sel).ctor == ctor => {
            terms.args(args[0])[terms.sorts.sel(sel).index]
        }
        (Op::Sel(sel), Some(_)) if let Some(fixed) = terms.wrong_selector(sel, args[0]) => fixed,
        (op, Some(_)) if terms.is_measure(op) => terms.measure_by_fields(op, args[0]),
        (any_op!(), _) => terms.with_args(term, args),
    }
}

/// An innermost part of the normal `atom` that is a function or a selector of a variable.
fn obstacle(projector: &mut Projector, atom: TermId) -> Option<TermId> {
    projector.is_open(atom);
    subterms(projector.terms, &[atom], |part| projector.is_open[&part]).into_iter().find(|&part| {
        match projector.terms.op(part) {
            Op::Sel(_) | Op::Array(_) | word_op!() => true,
            op @ Op::App(_) => !projector.vars.contains(&part) && !projector.terms.is_measure(op),
            #[allow(unreachable_patterns)]
            Op::Abstract(_) | Op::String(_) | boolean_op!() | quantifier_op!() | datatype_op!() | arith_op!() => false,
        }
    })
}
