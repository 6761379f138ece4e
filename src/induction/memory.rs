//! Lemmas of earlier checks. They are only suggestions: each is tested and proved again before it is used.

use super::rewriting::Workspace;
use super::search::Claim;
use crate::term::{Args, FuncId, Head, Op, Sketch, SortId, TermId, held_sorts, non_boolean_op, word_op};
use crate::theories::op_name;

const MAX_REMEMBERED: usize = 300;
/// The symbols that are tried in reading one sketch.
const MAX_GUESSES: u32 = 2000;

/// Adds `claim` to `sketches`, which lose their oldest when they are too many.
pub(super) fn remember(sketches: &mut Vec<Sketch>, space: &Workspace, claim: &Claim) {
    let (mut sketch, mut open) = (Sketch::new(), Vec::from_iter(claim.literals.iter().rev().copied()));
    while let Some(term) = open.pop() {
        let head = match space.op(term) {
            Op::Var(_) => claim.vars.iter().position(|&var| var == term).map(Head::Var),
            op @ (Op::App(_) | Op::Ctor(_) | Op::Sel(_)) => Some(Head::Named(op_name(space, op).into())),
            op @ (Op::False | Op::True | Op::Not | Op::And | Op::Or | Op::Eq | Op::Ite) => Some(Head::Builtin(op)),
            op @ (Op::Add | Op::Mul | Op::IntDiv | Op::Mod | Op::Le | Op::Lt) => Some(Head::Builtin(op)),
            Op::Distinct
            | Op::Is(_)
            | Op::Below
            | Op::Size
            | Op::Length
            | Op::Number(_)
            | Op::Div
            | Op::ToReal
            | Op::ToInt
            | Op::Forall
            | Op::Exists
            | Op::Attribute(_)
            | Op::Abstract(_)
            | Op::String(_)
            | Op::Array(_)
            | word_op!() => space
                .as_number(term)
                .filter(|_| space.sort(term) == SortId::INT)
                .and_then(|it| it.numerator().try_into().ok())
                .map(Head::Int),
        };
        let Some(head) = head else { return };
        sketch.push((head, space.args(term).len()));
        open.extend(space.args(term).iter().rev());
    }
    if !sketches.contains(&sketch) {
        sketches.drain(..usize::from(sketches.len() == MAX_REMEMBERED));
        sketches.push(sketch);
    }
}

/// The remembered claims that can be written with `functions`, oldest first.
pub(super) fn recall(space: &mut Workspace, functions: &[FuncId]) -> Vec<Claim> {
    let signature = |func: FuncId| (Op::App(func), space.func(func).domain.to_vec(), space.func(func).range);
    let mut symbols: Vec<_> = functions.iter().copied().map(signature).collect();
    let sorts = symbols.iter().flat_map(|(_, domain, range)| domain.iter().chain([range]).copied());
    let sorts = held_sorts(space, &Vec::from_iter(sorts.chain([SortId::BOOL, SortId::INT])));
    for (sort, ctor) in sorts.iter().flat_map(|&sort| space.sorts.ctors(sort).map(move |ctor| (sort, ctor))) {
        symbols.push((Op::Ctor(ctor), space.sorts.field_sorts(ctor).collect(), sort));
        symbols.extend(space.sorts.fields(ctor).map(|sel| (Op::Sel(sel), vec![sort], space.sorts.sel(sel).sort)));
    }
    let mut claims = Vec::new();
    for sketch in space.theorems.clone() {
        let mut reader =
            Reader { space, symbols: &symbols, sorts: &sorts, sketch: &sketch, vars: Vec::new(), guesses: 0 };
        let mut next = 0;
        let literals = std::iter::from_fn(|| (next < sketch.len()).then(|| reader.term(&mut next, SortId::BOOL)));
        let literals: Option<Args> = literals.collect();
        claims.extend(literals.map(|literals| Claim::new(space, &literals).0));
    }
    claims
}

struct Reader<'a> {
    space: &'a mut Workspace,
    symbols: &'a [(Op, Vec<SortId>, SortId)],
    sorts: &'a [SortId],
    sketch: &'a Sketch,
    vars: Vec<(usize, TermId)>,
    guesses: u32,
}

impl Reader<'_> {
    /// The term of `sort` that starts at `next`, by the first symbols that fit.
    fn term(&mut self, next: &mut usize, sort: SortId) -> Option<TermId> {
        let (head, arity) = self.sketch.get(*next)?;
        *next += 1;
        let choices: Vec<(Op, Vec<SortId>)> = match *head {
            Head::Var(number) => {
                if self.vars.iter().all(|known| known.0 != number) {
                    self.vars.push((number, self.space.pool_var(sort, number)));
                }
                return self.vars.iter().find(|it| it.0 == number && self.space.sort(it.1) == sort).map(|it| it.1);
            }
            Head::Int(value) => return (sort == SortId::INT).then(|| self.space.int(value)),
            Head::Named(ref name) => {
                let fits = |it: &&(Op, Vec<SortId>, SortId)| {
                    it.2 == sort && it.1.len() == *arity && op_name(self.space, it.0) == &**name
                };
                self.symbols.iter().filter(fits).map(|it| (it.0, it.1.clone())).collect()
            }
            Head::Builtin(op) => match (op, sort) {
                (Op::Ite, _) => vec![(op, vec![SortId::BOOL, sort, sort])],
                (Op::Eq, SortId::BOOL) => self.sorts.iter().map(|&sides| (op, vec![sides; 2])).collect(),
                (Op::Le | Op::Lt, SortId::BOOL) | (Op::Add | Op::Mul | Op::IntDiv | Op::Mod, SortId::INT) => {
                    vec![(op, vec![SortId::INT; *arity])]
                }
                (Op::False | Op::True | Op::Not | Op::And | Op::Or, SortId::BOOL) => vec![(op, vec![sort; *arity])],
                (Op::False | Op::True | Op::Not | Op::And | Op::Or | Op::Eq | Op::Distinct, _) => Vec::new(),
                (non_boolean_op!(), _) => Vec::new(),
            },
        };
        let (start, known) = (*next, self.vars.len());
        choices.into_iter().find_map(|(op, domain)| {
            self.guesses += 1;
            (self.guesses <= MAX_GUESSES).then_some(())?;
            *next = start;
            self.vars.truncate(known);
            let args: Args = domain.into_iter().map(|sort| self.term(next, sort)).collect::<Option<_>>()?;
            Some(self.space.make(op, &args))
        })
    }
}
