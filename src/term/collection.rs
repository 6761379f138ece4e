//! Makes the terms of arrays, sets and bags.

use super::array_op::{ArrayOp, Pointwise};
use super::op::{Args, Op, TermId};
use super::sorts::SortId;
use super::store::Terms;

impl Terms {
    /// The operator of collections that `term` applies.
    #[inline]
    pub fn array_op(&self, term: TermId) -> Option<ArrayOp> {
        self.as_array_op(self.op(term)).map(|(op, _)| op)
    }

    /// The sort of the results of `op` at `sort`.
    pub(super) fn array_result(&self, (op, sort): (ArrayOp, SortId)) -> SortId {
        use ArrayOp::*;
        match op {
            Select | Default => self.sorts.parts(sort).1,
            Diff | Pick => self.sorts.parts(sort).0,
            Card | Count | Rank => SortId::INT,
            Store | Const | Map(_) | Anchor | Value | Universe | Outside => sort,
        }
    }

    /// Whether `term` is a constant that the input has declared.
    pub fn is_declared_constant(&self, term: TermId) -> bool {
        self.is_constant(term) && matches!(self.op(term), Op::App(func) if self.func(func).is_input)
    }

    /// The collection that has the first of `parts` everywhere, but for the indices and elements that follow.
    pub fn listing(&mut self, sort: SortId, parts: &[TermId]) -> TermId {
        let entries = parts[1..].chunks_exact(2).map(|entry| (entry[0], entry[1]));
        if parts.iter().all(|&part| self.is_value(part)) {
            return self.collection(sort, parts[0], entries.collect());
        }
        let base = self.array(ArrayOp::Const, sort, &parts[..1]);
        self.store_all(base, entries)
    }

    /// The declared symbol that `term` maps, if it is such a map.
    pub fn mapped_symbol(&self, term: TermId) -> Option<Op> {
        if let ArrayOp::Map(function) = self.array_op(term)? { Self::pointwise_symbol(function) } else { None }
    }

    /// `op(args)`, where `op` belongs to `sort`.
    pub fn array(&mut self, op: ArrayOp, sort: SortId, args: &[TermId]) -> TermId {
        let op = self.array_symbol(op, sort);
        self.make(op, args)
    }

    /// `op(args)`, where `op` belongs to the sort of the first argument.
    pub fn array_on(&mut self, op: ArrayOp, args: &[TermId]) -> TermId {
        self.array(op, self.sort(args[0]), args)
    }

    pub fn select(&mut self, collection: TermId, index: TermId) -> TermId {
        self.array_on(ArrayOp::Select, &[collection, index])
    }

    /// `collection` with each index of `entries` set to its element.
    pub fn store_all(&mut self, collection: TermId, entries: impl IntoIterator<Item = (TermId, TermId)>) -> TermId {
        entries
            .into_iter()
            .fold(collection, |base, (index, element)| self.array_on(ArrayOp::Store, &[base, index, element]))
    }

    /// The element of a value at unlisted indices, and its listed ones.
    pub fn entries(&self, value: TermId) -> (TermId, impl ExactSizeIterator<Item = (TermId, TermId)>) {
        let args = self.args(value);
        (args[0], args[1..].chunks_exact(2).map(|entry| (entry[0], entry[1])))
    }

    /// The symbol that `function` is, if it is a declared one.
    fn pointwise_symbol(function: Pointwise) -> Option<Op> {
        match function {
            Pointwise::App(func) => Some(Op::App(func)),
            Pointwise::Ctor(ctor) => Some(Op::Ctor(ctor)),
            Pointwise::Sel(sel) => Some(Op::Sel(sel)),
            Pointwise::Is(ctor) => Some(Op::Is(ctor)),
            _ => None,
        }
    }

    /// `function` applied to `args`, which fit it. Stored certificates rely on the exact terms.
    pub fn pointwise(&mut self, function: Pointwise, args: &[TermId]) -> TermId {
        let (first, last) = (args[0], args[args.len() - 1]);
        let number = |terms: &mut Terms, value: i32| terms.number(terms.sort(first), value.into());
        let choose = |terms: &mut Terms, at_most: [TermId; 2], then, otherwise| {
            let condition = terms.make(Op::Le, &at_most);
            terms.make(Op::Ite, &[condition, then, otherwise])
        };
        let (op, args): (Op, Args) = match function {
            Pointwise::Not => (Op::Not, args.into()),
            Pointwise::And => (Op::And, args.into()),
            Pointwise::Or => (Op::Or, args.into()),
            Pointwise::Xor => (Op::Distinct, args.into()),
            Pointwise::Eq => (Op::Eq, args.into()),
            Pointwise::Ite => (Op::Ite, args.into()),
            Pointwise::Add => (Op::Add, args.into()),
            Pointwise::Mul => (Op::Mul, args.into()),
            Pointwise::Le => (Op::Le, args.into()),
            Pointwise::Lt => (Op::Lt, args.into()),
            Pointwise::Ge => (Op::Le, [last, first][..].into()),
            Pointwise::Gt => (Op::Lt, [last, first][..].into()),
            Pointwise::Implies => (Op::Or, [self.not(first), last][..].into()),
            Pointwise::Minus => (Op::And, [first, self.not(last)][..].into()),
            Pointwise::Sub => {
                let minus_one = number(self, -1);
                (Op::Add, [first, self.make(Op::Mul, &[minus_one, last])][..].into())
            }
            Pointwise::Max => return choose(self, [first, last], last, first),
            Pointwise::Min => return choose(self, [first, last], first, last),
            Pointwise::Monus => {
                let (zero, difference) = (number(self, 0), self.pointwise(Pointwise::Sub, args));
                return choose(self, [first, last], zero, difference);
            }
            Pointwise::Remove => {
                let zero = number(self, 0);
                return choose(self, [last, zero], first, zero);
            }
            Pointwise::Support => {
                let (zero, one) = (number(self, 0), number(self, 1));
                return choose(self, [first, zero], zero, one);
            }
            Pointwise::App(_) | Pointwise::Ctor(_) | Pointwise::Sel(_) | Pointwise::Is(_) => {
                (Self::pointwise_symbol(function).expect("it is declared"), args.into())
            }
        };
        self.make(op, &args)
    }

    /// The sort of what `function` gives on arguments of `sorts`, if it takes them.
    pub fn pointwise_sort(&self, function: Pointwise, sorts: &[SortId]) -> Option<SortId> {
        use Pointwise::*;
        let (&first, all) = (sorts.first()?, |sort| sorts.iter().all(|&other| other == sort));
        let (fits, result) = match (function, sorts.len()) {
            (Not, 1) | (And | Or, _) | (Xor | Implies | Minus, 2) => (all(SortId::BOOL), SortId::BOOL),
            (Eq, 2) => (all(first), SortId::BOOL),
            (Ite, 3) => (first == SortId::BOOL && sorts[1] == sorts[2], sorts[1]),
            (Add | Mul, 2..) | (Sub, 2) => (first.is_numeric() && all(first), first),
            (Le | Lt | Ge | Gt, 2) => (first.is_numeric() && all(first), SortId::BOOL),
            (Max | Min | Monus | Remove, 2) | (Support, 1) => (all(SortId::INT), SortId::INT),
            (App(func), _) => (self.func(func).domain[..] == *sorts, self.func(func).range),
            (Ctor(ctor), _) => (self.sorts.field_sorts(ctor).eq(sorts.iter().copied()), self.sorts.ctor(ctor).sort),
            (Sel(sel), 1) => (first == self.sorts.ctor(self.sorts.sel(sel).ctor).sort, self.sorts.sel(sel).sort),
            (Is(ctor), 1) => (first == self.sorts.ctor(ctor).sort, SortId::BOOL),
            _ => return None,
        };
        fits.then_some(result)
    }
}
