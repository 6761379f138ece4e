//! Random formulas with measures and quantifiers, in a syntax of their own that is evaluated by enumeration.

use super::{Choices, answers};
use rdt_cdcl::script::{Options, run_bytes};
use std::fmt::Write;
use std::rc::Rc;

#[derive(Clone, PartialEq)]
struct Value(usize, Rc<[Value]>);

/// `_size`, `dt.length`, or a recursive definition.
const MEASURES: usize = 3;

/// For each sort and constructor, the sorts of the fields.
pub struct Signature {
    sorts: Vec<Vec<Vec<usize>>>,
    /// For each constructor, the weight in the defined measure, and the fields that it goes into, as bits.
    weights: Vec<Vec<(i64, usize)>>,
}

pub enum Term {
    Var(usize),
    Build(usize, Vec<Term>),
    /// A field if the first term has that constructor, and else the second.
    Field(usize, usize, Box<[(Term, usize); 2]>),
}

pub enum Formula {
    Equal([Term; 2], usize),
    Is(usize, Term, usize),
    /// A constant and some multiples of measures add up to at most zero, to zero, or to an even number.
    Compare(usize, i64, Vec<(i64, usize, Term, usize)>),
    Not(Box<Formula>),
    And(Vec<Formula>),
    /// Over one more variable of this sort, whose size may be bounded.
    Exists(usize, Option<usize>, Box<Formula>),
}

#[derive(Clone, Copy)]
pub struct Style {
    pub is_finite: bool,
    pub measures: usize,
    pub size_bound: Option<usize>,
}

impl Signature {
    pub fn random(choices: &mut Choices, style: Style) -> Self {
        let (count, mut sorts, mut weights) = (1 + choices.below(3), Vec::new(), Vec::new());
        for own in 0..count {
            let ctor = |ctor| {
                let reach = if ctor == 0 || style.is_finite {
                    own
                } else {
                    (own + 1 + usize::from(choices.one_in(4))).min(count)
                };
                let fields =
                    if reach == 0 { 0 } else { choices.below(if style.is_finite && own == 2 { 2 } else { 3 }) };
                Vec::from_iter((0..fields).map(|_| choices.below(reach)))
            };
            sorts.push(Vec::from_iter((0..2 + usize::from(own % 2 == 1)).map(ctor)));
            weights.push(Vec::from_iter(
                sorts[own].iter().map(|_| (choices.pick(&[-1, 0, 0, 1, 1, 2]), choices.pick(&[1, 2, 3, 3]))),
            ));
        }
        Self { sorts, weights }
    }

    pub fn peano() -> Self {
        Self { sorts: vec![vec![vec![], vec![0]]], weights: vec![vec![(0, 0), (1, 1)]] }
    }

    pub fn declarations(&self) -> String {
        let (mut heads, mut bodies, mut functions, mut cases) = <(String, String, String, String)>::default();
        for (sort, ctors) in self.sorts.iter().enumerate() {
            write!(heads, "(S{sort} 0)").unwrap();
            write!(functions, "(m{sort} ((v S{sort})) Int)").unwrap();
            bodies.push('(');
            cases += "(match v (";
            for (ctor, fields) in ctors.iter().enumerate() {
                let (weight, followed) = self.weights[sort][ctor];
                let (mut pattern, mut sum) = (String::new(), number(weight));
                write!(bodies, "(c{sort}_{ctor}").unwrap();
                for (index, field) in fields.iter().enumerate() {
                    write!(bodies, " (s{sort}_{ctor}_{index} S{field})").unwrap();
                    write!(pattern, " w{index}").unwrap();
                    if followed >> index & 1 == 1 {
                        sum = format!("(+ {sum} (m{field} w{index}))");
                    }
                }
                bodies.push(')');
                let pattern =
                    if fields.is_empty() { format!("c{sort}_{ctor}") } else { format!("(c{sort}_{ctor}{pattern})") };
                write!(cases, "({pattern} {sum})").unwrap();
            }
            bodies.push(')');
            cases += "))";
        }
        format!("(declare-datatypes ({heads}) ({bodies}))\n(define-funs-rec ({functions}) ({cases}))\n")
    }

    /// Those with exactly `size` constructors.
    fn values(&self, sort: usize, size: usize) -> Vec<Value> {
        let mut found = Vec::new();
        for (ctor, fields) in self.sorts[sort].iter().enumerate() {
            let lists: Vec<Vec<Value>> = match fields[..] {
                [] if size == 1 => vec![Vec::new()],
                [only] if size > 1 => self.values(only, size - 1).into_iter().map(|value| vec![value]).collect(),
                [first, second] => (2..size)
                    .flat_map(|split| {
                        let (left, right) = (self.values(first, split - 1), self.values(second, size - split));
                        left.into_iter()
                            .flat_map(move |left| right.clone().into_iter().map(move |right| vec![left.clone(), right]))
                    })
                    .collect(),
                _ => Vec::new(),
            };
            found.extend(lists.into_iter().map(|fields| Value(ctor, fields.into())));
        }
        found
    }

    fn measure(&self, measure: usize, sort: usize, Value(ctor, fields): &Value) -> i64 {
        let (weight, followed) = [(1, 3), (fields.is_empty().into(), 3), self.weights[sort][*ctor]][measure];
        let below =
            self.sorts[sort][*ctor].iter().zip(fields.iter()).enumerate().filter(|field| followed >> field.0 & 1 == 1);
        weight + below.map(|(_, (&sort, value))| self.measure(measure, sort, value)).sum::<i64>()
    }

    fn term(&self, choices: &mut Choices, sort: usize, vars: &[usize], depth: usize) -> Term {
        let own: Vec<usize> = (0..vars.len()).filter(|&var| vars[var] == sort).collect();
        if !own.is_empty() && (depth == 0 || !choices.one_in(3)) {
            return Term::Var(choices.pick(&own));
        }
        let outer = choices.below(self.sorts.len());
        let ctor = choices.below(self.sorts[outer].len());
        if let Some(index) =
            self.sorts[outer][ctor].iter().rposition(|&field| field == sort).filter(|_| depth > 0 && choices.one_in(2))
        {
            return Term::Field(
                ctor,
                index,
                Box::new([outer, sort].map(|sort| (self.term(choices, sort, vars, depth - 1), sort))),
            );
        }
        let ctor = if depth == 0 { 0 } else { choices.below(self.sorts[sort].len()) };
        let fields =
            self.sorts[sort][ctor].iter().map(|&field| self.term(choices, field, vars, depth.saturating_sub(1)));
        Term::Build(ctor, fields.collect())
    }

    fn literal(&self, choices: &mut Choices, vars: &[usize], style: Style) -> Formula {
        let sort = choices.pick(vars);
        let atom = match choices.below(if style.measures > 0 { 8 } else { 4 }) {
            0 => Formula::Is(choices.below(self.sorts[sort].len()), self.term(choices, sort, vars, 1), sort),
            1..4 => Formula::Equal([0, 2].map(|depth| self.term(choices, sort, vars, depth)), sort),
            _ => {
                let summand = |sign: i64| {
                    let sort = choices.pick(vars);
                    (
                        sign * choices.pick(&[1, 1, 1, 2]),
                        choices.below(style.measures),
                        self.term(choices, sort, vars, 1),
                        sort,
                    )
                };
                let mut summands: Vec<_> = [1, -1].into_iter().map(summand).collect();
                summands.truncate(1 + choices.below(2));
                let constant =
                    if summands.len() == 1 { -(choices.below(6) as i64) } else { choices.pick(&[-1, 0, 0, 0, 1, 2]) };
                Formula::Compare(choices.pick(&[0, 0, 1, 1, 1, 2]), constant, summands)
            }
        };
        if choices.one_in(if matches!(atom, Formula::Compare(1, ..)) { 5 } else { 2 }) {
            Formula::Not(atom.into())
        } else {
            atom
        }
    }

    /// A sentence with this many nested quantifiers, which are all existential unless they may `alternate`.
    pub fn sentence(
        &self,
        choices: &mut Choices,
        vars: &mut Vec<usize>,
        depth: usize,
        alternate: bool,
        style: Style,
    ) -> Formula {
        let sort =
            vars.last().copied().filter(|_| choices.one_in(2)).unwrap_or_else(|| choices.below(self.sorts.len()));
        vars.push(sort);
        let mut parts = Vec::new();
        for _ in 0..choices.below(3) + usize::from(depth == 1) {
            let literal = self.literal(choices, vars, style);
            parts.push(match choices.one_in(4) {
                true => Formula::Not(Formula::And(vec![literal, self.literal(choices, vars, style)]).into()),
                false => literal,
            });
        }
        if depth > 1 {
            let inner = self.sentence(choices, vars, depth - 1, alternate, style);
            parts.push(if alternate && !choices.one_in(4) { Formula::Not(inner.into()) } else { inner });
        }
        vars.pop();
        Formula::Exists(sort, style.size_bound, Formula::And(parts).into())
    }

    /// That `count` different values agree in some measures, and satisfy a few more literals.
    pub fn distinct_values(&self, choices: &mut Choices, count: usize, style: Style) -> Formula {
        let (sort, measures) =
            (choices.below(self.sorts.len()), choices.pick(&[&[0][..], &[1], &[2], &[0, 1], &[0, 2]]));
        let mut rest = Formula::And(Vec::new());
        for var in (0..count).rev() {
            let differs = |other| Formula::Not(Formula::Equal([var, other].map(Term::Var), sort).into());
            let agrees = |&measure| {
                Formula::Compare(1, 0, vec![(1, measure, Term::Var(var), sort), (-1, measure, Term::Var(0), sort)])
            };
            let mut parts: Vec<Formula> = (0..var).map(differs).chain(measures.iter().map(agrees)).collect();
            parts.extend(choices.one_in(2).then(|| self.literal(choices, &vec![sort; var + 1], style)));
            parts.push(rest);
            rest = Formula::Exists(sort, style.size_bound, Formula::And(parts).into());
        }
        rest
    }

    fn value(&self, term: &Term, vars: &[Value]) -> Value {
        match term {
            Term::Var(var) => vars[*var].clone(),
            Term::Build(ctor, fields) => Value(*ctor, fields.iter().map(|field| self.value(field, vars)).collect()),
            Term::Field(ctor, index, parts) => match self.value(&parts[0].0, vars) {
                Value(found, fields) if found == *ctor => fields[*index].clone(),
                _ => self.value(&parts[1].0, vars),
            },
        }
    }

    /// Whether `sentence` holds if no value has more than `most` constructors.
    pub fn holds(&self, sentence: &Formula, most: usize) -> bool {
        let all = |sort| (1..=most).flat_map(|size| self.values(sort, size)).collect();
        self.is_true(sentence, &mut Vec::new(), &Vec::from_iter((0..self.sorts.len()).map(all)))
    }

    fn is_true(&self, formula: &Formula, vars: &mut Vec<Value>, values: &[Vec<Value>]) -> bool {
        match formula {
            Formula::Equal([a, b], _) => self.value(a, vars) == self.value(b, vars),
            Formula::Is(ctor, term, _) => self.value(term, vars).0 == *ctor,
            Formula::Compare(relation, constant, summands) => {
                let parts = summands.iter().map(|(factor, measure, term, sort)| {
                    factor * self.measure(*measure, *sort, &self.value(term, vars))
                });
                let sum = constant + parts.sum::<i64>();
                [sum <= 0, sum == 0, sum % 2 == 0][*relation]
            }
            Formula::Not(inner) => !self.is_true(inner, vars, values),
            Formula::And(parts) => parts.iter().all(|part| self.is_true(part, vars, values)),
            Formula::Exists(sort, _, body) => values[*sort].iter().any(|value| {
                vars.push(value.clone());
                (self.is_true(body, vars, values), vars.pop()).0
            }),
        }
    }
}

fn number(value: i64) -> String {
    if value < 0 { format!("(- {})", -value) } else { value.to_string() }
}

/// How to write a formula: as it is, or with Peano numbers as integers.
pub struct Writer<'a> {
    pub signature: &'a Signature,
    pub as_integers: bool,
}

impl Writer<'_> {
    fn term(&self, term: &Term, sort: usize) -> String {
        match term {
            Term::Var(var) => format!("v{var}"),
            Term::Build(ctor, fields) => {
                let sorts = &self.signature.sorts[sort][*ctor];
                let fields: String =
                    fields.iter().zip(sorts).map(|(field, &sort)| format!(" {}", self.term(field, sort))).collect();
                match (self.as_integers, fields.is_empty()) {
                    (true, true) => "0".into(),
                    (true, false) => format!("(+ 1{fields})"),
                    (false, true) => format!("c{sort}_{ctor}"),
                    (false, false) => format!("(c{sort}_{ctor}{fields})"),
                }
            }
            Term::Field(ctor, index, parts) => {
                let ([whole, otherwise], outer) =
                    (parts.each_ref().map(|(term, sort)| self.term(term, *sort)), parts[0].1);
                match self.as_integers {
                    true => format!("(ite (> {whole} 0) (- {whole} 1) {otherwise})"),
                    false => {
                        format!("(ite ((_ is c{outer}_{ctor}) {whole}) (s{outer}_{ctor}_{index} {whole}) {otherwise})")
                    }
                }
            }
        }
    }

    fn measure(&self, measure: usize, term: &str, sort: usize) -> String {
        let texts = match self.as_integers {
            true => [format!("(+ 1 {term})"), "1".into(), term.into()],
            false => [format!("(_size {term})"), format!("(dt.length {term})"), format!("(m{sort} {term})")],
        };
        texts[measure].clone()
    }

    /// `vars` variables are bound outside it.
    pub fn formula(&self, formula: &Formula, vars: usize) -> String {
        match formula {
            Formula::Equal([a, b], sort) => format!("(= {} {})", self.term(a, *sort), self.term(b, *sort)),
            Formula::Is(ctor, term, sort) if self.as_integers => {
                format!("({} {} 0)", ["=", ">"][*ctor], self.term(term, *sort))
            }
            Formula::Is(ctor, term, sort) => format!("((_ is c{sort}_{ctor}) {})", self.term(term, *sort)),
            Formula::Compare(relation, constant, summands) => {
                let summand = |(factor, measure, term, sort): &(i64, usize, Term, usize)| {
                    format!(" (* {} {})", number(*factor), self.measure(*measure, &self.term(term, *sort), *sort))
                };
                let sum = format!("(+ {}{})", number(*constant), summands.iter().map(summand).collect::<String>());
                [format!("(<= {sum} 0)"), format!("(= {sum} 0)"), format!("(= (mod {sum} 2) 0)")][*relation].clone()
            }
            Formula::Not(inner) => format!("(not {})", self.formula(inner, vars)),
            Formula::And(parts) => format!(
                "(and true{})",
                String::from_iter(parts.iter().map(|part| format!(" {}", self.formula(part, vars))))
            ),
            Formula::Exists(sort, ..) if self.as_integers => {
                format!("(exists ((v{vars} Int)) (and (>= v{vars} 0) {}))", self.body(formula, vars, *sort))
            }
            Formula::Exists(sort, ..) => format!("(exists ((v{vars} S{sort})) {})", self.body(formula, vars, *sort)),
        }
    }

    fn body(&self, formula: &Formula, vars: usize, sort: usize) -> String {
        let Formula::Exists(_, bound, body) = formula else { unreachable!() };
        let body = self.formula(body, vars + 1);
        bound.map_or(body.clone(), |bound| {
            format!("(and (<= {} {bound}) {body})", self.measure(0, &format!("v{vars}"), sort))
        })
    }

    /// Commands that assert an existential `sentence` without a quantifier.
    fn ground(&self, sentence: &Formula, vars: usize) -> String {
        match sentence {
            Formula::Exists(sort, bound, body) => {
                let bound = bound.map(|bound| format!("(assert (<= (_size v{vars}) {bound}))\n")).unwrap_or_default();
                format!("(declare-const v{vars} S{sort})\n{bound}{}", self.ground(body, vars + 1))
            }
            Formula::And(parts) => parts.iter().map(|part| self.ground(part, vars)).collect(),
            _ => format!("(assert {})\n", self.formula(sentence, vars)),
        }
    }
}

/// Whether `commands` are satisfiable. The answer must pass its check, if there is one for it.
pub fn decide(signature: &Signature, commands: &str) -> bool {
    let (text, mut options) = (format!("{}{commands}\n(check-sat)\n", signature.declarations()), Options::default());
    let is_ground = !commands.contains("exists");
    (options.check_models, options.check_unsat, options.conflict_limit) = (true, is_ground, Some(200_000));
    let run = run_bytes(text.as_bytes(), &options);
    let found = answers(&run.output);
    assert!(run.diagnostics.is_empty() && matches!(found[..], ["sat" | "unsat"]), "{text}{run:?}");
    found == ["sat"]
}

/// Returns the answer.
pub fn measures_agree_with_enumeration(mut choices: Choices) -> bool {
    let style = Style { is_finite: false, measures: MEASURES, size_bound: choices.one_in(2).then_some(5) };
    let (signature, depth) = (Signature::random(&mut choices, style), 2 + choices.below(3));
    let sentence = match choices.one_in(2) {
        true => signature.sentence(&mut choices, &mut Vec::new(), depth, false, style),
        false => signature.distinct_values(&mut choices, depth, style),
    };
    let commands = Writer { signature: &signature, as_integers: false }.ground(&sentence, 0);
    let (answer, has_small_model) = (decide(&signature, &commands), signature.holds(&sentence, 5));
    assert!(
        answer == has_small_model || (answer && style.size_bound.is_none()),
        "{}{commands}",
        signature.declarations()
    );
    answer
}

/// Over finite datatypes, or over values of bounded size. Returns the answer.
pub fn sentences_agree_with_enumeration(mut choices: Choices) -> bool {
    let is_finite = choices.one_in(2);
    let style = Style { is_finite, measures: choices.pick(&[0, MEASURES]), size_bound: (!is_finite).then_some(4) };
    let (signature, depth) = (Signature::random(&mut choices, style), 2 + choices.below(2));
    let sentence = signature.sentence(&mut choices, &mut Vec::new(), depth, true, style);
    let commands = format!("(assert {})", Writer { signature: &signature, as_integers: false }.formula(&sentence, 0));
    let answer = decide(&signature, &commands);
    assert_eq!(answer, signature.holds(&sentence, 4), "{}{commands}", signature.declarations());
    answer
}

/// Returns the answer for the sentence.
pub fn a_sentence_or_its_negation_holds(mut choices: Choices) -> bool {
    let style = Style { is_finite: false, measures: choices.pick(&[0, 1, 2, MEASURES]), size_bound: None };
    let (signature, depth) = (Signature::random(&mut choices, style), 2 + choices.below(2));
    let sentence = signature.sentence(&mut choices, &mut Vec::new(), depth, true, style);
    let text = Writer { signature: &signature, as_integers: false }.formula(&sentence, 0);
    let answer = decide(&signature, &format!("(assert {text})"));
    assert_ne!(answer, decide(&signature, &format!("(assert (not {text}))")), "{}{text}", signature.declarations());
    answer
}
