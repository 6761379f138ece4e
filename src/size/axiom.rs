//! The facts about measures that a refutation may use. The search asserts them, and a certificate names them.
//!
//! Each is true in every model, for some values of its new constants. Stored certificates rely on the exact formulas.

use super::grammar::TreeGrammar;
use crate::budget::{Budget, Unknown};
use crate::term::{Args, Op, SortId, TermId, Terms};
use dashu_ratio::RBig;

/// The subject of each is a list of terms. Those written `m(t)` apply different measures to one term.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum SizeRule {
    /// `m(C(...))`: the measure is the constructor's weight plus the measures of the fields.
    Sum,
    /// `is-C(t)`: if so, `t` is `C` of some fields. If not, let the fields that are datatypes be least values.
    Fields,
    /// `m(t)...`: the measures are those of some value.
    Range,
    /// `m(t)...`, a number for each, and more terms: if all have these measures, which few values do, two are equal.
    Count,
    /// `m(t)...`, a context around `t`, and more terms: each is the context repeated some times around a rest that
    /// does not start with it. Two that agree in the number and the rest are equal.
    Repeat,
}

impl SizeRule {
    pub const NAMES: [(SizeRule, &str); 5] = [
        (SizeRule::Sum, "sum"),
        (SizeRule::Fields, "fields"),
        (SizeRule::Range, "range"),
        (SizeRule::Count, "count"),
        (SizeRule::Repeat, "repeat"),
    ];
}

#[derive(Clone, Debug)]
pub(crate) struct SizeAxiom {
    pub kind: SizeRule,
    pub subject: Vec<TermId>,
    /// For `Range`, these start with the Parikh image. For `Repeat`, they are a number and a rest for each term.
    pub constants: Vec<TermId>,
    pub formula: TermId,
}

struct AxiomBuilder<'a> {
    terms: &'a mut Terms,
    constants: Vec<TermId>,
    conjuncts: Vec<TermId>,
}

impl SizeAxiom {
    /// None if there is no such fact about `subject`.
    pub fn new(
        terms: &mut Terms,
        kind: SizeRule,
        subject: Vec<TermId>,
        budget: &Budget,
    ) -> Result<Option<Self>, Unknown> {
        let first = subject.first().and_then(|&first| terms.args(first).first().copied());
        let is_measure = |term: TermId| terms.is_measure(terms.op(term)) && terms.args(term).first() == first.as_ref();
        let measures: Vec<Op> =
            subject.iter().take_while(|&&term| is_measure(term)).map(|&term| terms.op(term)).collect();
        let (Some(term), rest) = (first, &subject[measures.len()..]) else { return Ok(None) };
        let mut writer = AxiomBuilder { terms, constants: Vec::new(), conjuncts: Vec::new() };
        let holds = match (kind, &measures[..], rest) {
            (SizeRule::Sum, &[measure], []) => writer.sum(measure, term),
            (SizeRule::Fields, [], &[tester]) => writer.fields(tester, term),
            (SizeRule::Range, [_, ..], []) => writer.range(&measures, term),
            (SizeRule::Count, [_, ..], _) if let Some((values, others)) = rest.split_at_checked(measures.len()) => {
                writer.count(&measures, values, &[&[term], others].concat(), budget)?
            }
            (SizeRule::Repeat, [_, ..], [context, others @ ..]) => {
                writer.repeat(&measures, *context, &[&[term], others].concat())
            }
            _ => None,
        };
        let AxiomBuilder { terms, constants, conjuncts } = writer;
        Ok(holds.map(|()| Self { kind, subject, constants, formula: terms.make(Op::And, &conjuncts) }))
    }
}

impl AxiomBuilder<'_> {
    fn constant(&mut self, sort: SortId) -> TermId {
        self.constants.push(self.terms.fresh_constant(sort));
        self.constants[self.constants.len() - 1]
    }

    fn int(&mut self, value: i128) -> TermId {
        self.terms.number(SortId::INT, value.into())
    }

    fn say(&mut self, op: Op, args: &[TermId]) {
        self.conjuncts.push(self.terms.make(op, args));
    }

    /// Two bounds, which cost the search less than an equation.
    fn same_number(&mut self, a: TermId, b: TermId) -> TermId {
        let bounds = [[a, b], [b, a]].map(|sides| self.terms.make(Op::Le, &sides));
        self.terms.make(Op::And, &bounds)
    }

    fn equate(&mut self, a: TermId, b: TermId) {
        let same = self.same_number(a, b);
        self.conjuncts.push(same);
    }

    fn one_sort(&self, members: &[TermId]) -> Option<SortId> {
        let sort = self.terms.sort(members[0]);
        members.iter().all(|&member| self.terms.sort(member) == sort).then_some(sort)
    }

    fn sum(&mut self, measure: Op, built: TermId) -> Option<()> {
        let Op::Ctor(_) = self.terms.op(built) else { return None };
        let (whole, parts) = (self.terms.make(measure, &[built]), self.terms.measure_by_fields(measure, built));
        self.equate(whole, parts);
        Some(())
    }

    fn fields(&mut self, tester: TermId, term: TermId) -> Option<()> {
        let Op::Is(ctor) = self.terms.op(tester) else { return None };
        let sorts: Vec<SortId> = self.terms.sorts.field_sorts(ctor).collect();
        let fields: Args = sorts.iter().map(|&sort| self.constant(sort)).collect();
        let built = self.terms.make(Op::Ctor(ctor), &fields);
        let clause = [self.terms.not(tester), self.terms.eq(term, built)];
        self.say(Op::Or, &clause);
        for (field, sort) in fields.into_iter().zip(sorts) {
            if self.terms.sorts.is_datatype(sort) {
                let least = self.terms.least_value(sort);
                let is_least = self.terms.eq(field, least);
                self.say(Op::Or, &[tester, is_least]);
            }
        }
        Some(())
    }

    fn range(&mut self, measures: &[Op], term: TermId) -> Option<()> {
        let (grammar, zero) = (TreeGrammar::new(self.terms, self.terms.sort(term), measures), self.int(0));
        let counts: Vec<TermId> = (0..grammar.group_count()).map(|_| self.constant(SortId::INT)).collect();
        counts.iter().for_each(|&count| self.say(Op::Le, &[zero, count]));
        grammar.imbalances(self.terms, &counts, 1).into_iter().for_each(|imbalance| self.equate(imbalance, zero));
        let distance = |terms: &mut Terms| {
            self.constants.push(terms.fresh_constant(SortId::REAL));
            self.constants[self.constants.len() - 1]
        };
        self.conjuncts.extend(grammar.connected(self.terms, &counts, distance));
        for (position, &measure) in measures.iter().enumerate() {
            let (whole, total) = (self.terms.make(measure, &[term]), grammar.total(self.terms, &counts, position, 0));
            self.equate(whole, total);
        }
        Some(())
    }

    fn count(
        &mut self,
        measures: &[Op],
        values: &[TermId],
        members: &[TermId],
        budget: &Budget,
    ) -> Result<Option<()>, Unknown> {
        let small = |&value| self.terms.as_number(value).and_then(|number| i64::try_from(number.numerator()).ok());
        let vector: Option<Vec<i128>> = values.iter().map(|value| small(value).map(i128::from)).collect();
        let is_integer = self.one_sort(values) == Some(SortId::INT);
        let (Some(sort), Some(vector), true, 2..) = (self.one_sort(members), vector, is_integer, members.len()) else {
            return Ok(None);
        };
        let grammar = TreeGrammar::new(self.terms, sort, measures);
        let census = grammar.census(&vector, members.len(), budget)?;
        let is_few = census.is_complete && census.derivations.len() < members.len();
        if !is_few || census.derivations.iter().any(|derivation| grammar.is_abundant(derivation)) {
            return Ok(None);
        }
        let mut impossible = vec![self.terms.make(Op::Distinct, members)];
        for &member in members {
            for (&measure, &value) in measures.iter().zip(values) {
                let measured = self.terms.make(measure, &[member]);
                impossible.push(self.same_number(measured, value));
            }
        }
        let impossible = self.terms.make(Op::And, &impossible);
        self.say(Op::Not, &[impossible]);
        Ok(Some(()))
    }

    /// The constructor terms from `context` down to `hole`, each with the field that leads on. All else is values.
    fn path(&self, context: TermId, hole: TermId) -> Option<Vec<(TermId, usize)>> {
        let (mut path, mut at) = (Vec::new(), context);
        while at != hole {
            let Op::Ctor(_) = self.terms.op(at) else { return None };
            let args = self.terms.args(at);
            let field = args.iter().position(|&arg| !self.terms.is_value(arg))?;
            path.push((at, field));
            at = args[field + 1..].iter().all(|&arg| self.terms.is_value(arg)).then_some(args[field])?;
        }
        Some(path).filter(|path| !path.is_empty())
    }

    /// What one repetition adds to `measure`, if it hands that same measure on to the hole.
    fn gain(&self, measure: Op, path: &[(TermId, usize)]) -> Option<RBig> {
        let (mut gain, mut open, mut steps) = (RBig::ZERO, vec![(measure, path[0].0, Some(0))], 0..1 << 20);
        let mut handed_on = None;
        while let Some((measure, term, depth)) = open.pop() {
            steps.next()?;
            if depth == Some(path.len()) {
                handed_on = Some(measure);
                continue;
            }
            let Op::Ctor(ctor) = self.terms.op(term) else { return None };
            let case = self.terms.case(measure, ctor);
            gain += RBig::from(case.weight);
            for (field, (below, &arg)) in case.fields.into_iter().zip(self.terms.args(term)).enumerate() {
                let depth = depth.filter(|&depth| path[depth].1 == field).map(|depth| depth + 1);
                open.extend(below.map(|below| (below, arg, depth)));
            }
        }
        (handed_on == Some(measure)).then_some(gain)
    }

    fn repeat(&mut self, measures: &[Op], context: TermId, members: &[TermId]) -> Option<()> {
        let (sort, path) = (self.one_sort(&[members, &[context]].concat())?, self.path(context, members[0])?);
        let gains: Vec<RBig> = measures.iter().map(|&measure| self.gain(measure, &path)).collect::<Option<_>>()?;
        let (zero, mut earlier) = (self.int(0), Vec::new());
        for &member in members {
            let (times, rest) = (self.constant(SortId::INT), self.constant(sort));
            self.say(Op::Le, &[zero, times]);
            let never = [self.terms.make(Op::Lt, &[zero, times]), self.terms.eq(member, rest)];
            self.say(Op::Or, &never);
            let starts = self.starts_with(rest, &path);
            self.say(Op::Not, &[starts]);
            for (&measure, gain) in measures.iter().zip(&gains) {
                let gain = self.terms.number(SortId::INT, gain.clone());
                let parts = [self.terms.make(Op::Mul, &[gain, times]), self.terms.make(measure, &[rest])];
                let (whole, parts) = (self.terms.make(measure, &[member]), self.terms.make(Op::Add, &parts));
                self.equate(whole, parts);
            }
            for &(other, other_times, other_rest) in &earlier {
                let agree = [self.same_number(times, other_times), self.terms.eq(rest, other_rest)];
                let (agree, equal) = (self.terms.make(Op::And, &agree), self.terms.eq(member, other));
                self.say(Op::Eq, &[agree, equal]);
            }
            earlier.push((member, times, rest));
        }
        Some(())
    }

    fn starts_with(&mut self, mut term: TermId, path: &[(TermId, usize)]) -> TermId {
        let mut tests = Vec::new();
        for (depth, &(pattern, onward)) in path.iter().enumerate() {
            let Op::Ctor(ctor) = self.terms.op(pattern) else { unreachable!("a path is made of constructors") };
            tests.push(self.terms.make(Op::Is(ctor), &[term]));
            let whole = term;
            for (field, sel) in self.terms.sorts.fields(ctor).enumerate() {
                if field != onward {
                    let part = self.terms.make(Op::Sel(sel), &[whole]);
                    tests.push(self.terms.eq(part, self.terms.args(pattern)[field]));
                } else if depth + 1 < path.len() {
                    term = self.terms.make(Op::Sel(sel), &[whole]);
                }
            }
        }
        self.terms.make(Op::And, &tests)
    }
}
