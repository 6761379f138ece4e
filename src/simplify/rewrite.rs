//! The rewriting loop: bottom-up, each term once, on an explicit stack.

use crate::budget::{Budget, Unknown};
use crate::term::{Args, Op, SortKind, TermId, TermMap, Terms, arith_op, datatype_op, opaque_sort, quantifier_op};
use crate::theories::Rewritten;
use crate::theories::arith::rewrite as arith;
use crate::theories::array::rewrite as array;
use crate::theories::boolean::rewrite as boolean;
use crate::theories::datatype::rewrite as datatype;
use crate::theories::word::rewrite as word;

#[derive(Clone, Copy, Debug)]
pub(crate) struct RewriteSwitches {
    /// Replace a constant by the term that an assertion makes it equal to.
    pub substitute: bool,
    /// Move testers, selectors and comparisons into the branches of an `ite`.
    pub lift_ite: bool,
    /// Rewrite operations on words, beyond evaluating them.
    pub words: bool,
}

#[derive(Clone, Copy, Debug)]
enum Task {
    Visit(TermId),
    /// The first term rewrites to whatever the second one does.
    Follow(TermId, TermId),
}

#[derive(Debug, Default)]
pub(super) struct Rewriter {
    /// Acyclic: no constant reaches itself through these.
    pub solved: TermMap<TermId>,
    /// Each result, with the batch of assertions that asked for it.
    results: TermMap<(TermId, u64)>,
    batch: u64,
    comparisons: arith::Comparisons,
    tasks: Vec<Task>,
}

impl Rewriter {
    /// Freezes every term seen so far. Returns a mark for [`forget_since`](Self::forget_since).
    pub fn start_batch(&mut self) -> usize {
        self.batch += 1;
        self.results.keys().len()
    }

    pub fn forget_since(&mut self, mark: usize) {
        self.results.truncate(mark);
        self.comparisons = arith::Comparisons::default();
    }

    /// Whether an earlier batch has seen `term`. The encoder may then know its constants, so none can be solved.
    pub fn is_frozen(&self, term: TermId) -> bool {
        self.results.get(term).is_some_and(|(_, batch)| batch != self.batch)
    }

    #[inline]
    fn result(&self, terms: &Terms, term: TermId) -> Option<TermId> {
        if terms.is_value(term) { Some(term) } else { self.results.get(term).map(|(result, _)| result) }
    }

    fn record(&mut self, terms: &Terms, term: TermId, result: TermId) {
        if self.result(terms, term).is_none() {
            self.results.insert(term, (result, self.batch));
        }
    }

    pub fn rewrite(
        &mut self,
        terms: &mut Terms,
        term: TermId,
        switches: RewriteSwitches,
        budget: &Budget,
    ) -> Result<TermId, Unknown> {
        self.tasks.clear();
        self.tasks.push(Task::Visit(term));
        while let Some(task) = self.tasks.pop() {
            budget.poll()?;
            match task {
                Task::Visit(term) if self.result(terms, term).is_some() => {}
                Task::Visit(term) => self.visit(terms, term, switches),
                Task::Follow(term, next) => {
                    self.record(terms, term, self.result(terms, next).expect("it was visited first"))
                }
            }
        }
        Ok(self.result(terms, term).expect("it has just been visited"))
    }

    fn visit(&mut self, terms: &mut Terms, term: TermId, switches: RewriteSwitches) {
        let (mut args, waiting) = (Args::new(), self.tasks.len());
        for &arg in terms.args(term) {
            match self.result(terms, arg) {
                Some(result) => args.push(result),
                None => self.tasks.push(Task::Visit(arg)),
            }
        }
        if self.tasks.len() > waiting {
            self.tasks.push(Task::Visit(term));
            self.tasks[waiting..].reverse();
            return;
        }
        let step =
            self.step(terms, term, &args, switches).unwrap_or_else(|| Rewritten::Done(terms.with_args(term, &args)));
        match step {
            Rewritten::Done(result) => {
                self.record(terms, term, result);
                self.record(terms, result, result);
            }
            Rewritten::Again(next) => self.tasks.extend([Task::Follow(term, next), Task::Visit(next)]),
        }
    }

    /// The list of theories: what the rules make of `term`, whose arguments have become `args`.
    #[inline]
    fn step(
        &mut self,
        terms: &mut Terms,
        term: TermId,
        args: &[TermId],
        switches: RewriteSwitches,
    ) -> Option<Rewritten> {
        match terms.op(term) {
            Op::App(_) if terms.is_constant(term) => {
                Some(self.solved.get(term).map_or(Rewritten::Done(term), Rewritten::Again))
            }
            Op::App(_) | Op::Abstract(_) | Op::String(_) | Op::False | Op::True | quantifier_op!() => None,
            Op::WordLiteral(_) => None,
            Op::Word(op) => word::operation(terms, op, args, switches.words),
            op @ (Op::Le | Op::Lt | Op::Eq)
                if switches.words
                    && let Some(step) = word::bound(terms, op, args) =>
            {
                Some(step)
            }
            Op::Not => Some(Rewritten::Done(boolean::not(terms, args[0]))),
            op @ (Op::And | Op::Or) => Some(Rewritten::Done(boolean::junction(terms, op, args))),
            Op::Ite => boolean::ite(terms, term, args),
            Op::Eq => self
                .equality(terms, args, switches)
                .or_else(|| Some(Rewritten::Done(boolean::equal(terms, term, args[0], args[1])))),
            Op::Distinct => Some(boolean::distinct(terms, args)),
            op @ datatype_op!() => datatype::operation(terms, op, args, switches.lift_ite),
            Op::Array(_) => array::operation(terms, term, args),
            arith_op!() => self.comparisons.operation(terms, term, args, switches.lift_ite),
        }
    }

    /// An equality goes to the theory of its sort.
    #[inline]
    fn equality(&mut self, terms: &mut Terms, args: &[TermId], switches: RewriteSwitches) -> Option<Rewritten> {
        match terms.sorts.sort(terms.sort(args[0])).kind {
            SortKind::Bool => Some(Rewritten::Done(boolean::iff(terms, args[0], args[1]))),
            SortKind::BitVec(_) => switches.words.then(|| word::equal(terms, args[0], args[1]))?,
            SortKind::Int | SortKind::Real => self.comparisons.rewrite(terms, Op::Eq, args, switches.lift_ite),
            SortKind::String | SortKind::Array | SortKind::Bag | opaque_sort!() => None,
            // An uninterpreted sort has constructors while it is taken to be finite.
            SortKind::Datatype(_) | SortKind::Uninterpreted(_) => datatype::equal(terms, args[0], args[1]),
        }
    }
}
