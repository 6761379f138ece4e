//! What stands where nothing else is said: the least value of a sort, and the result of a wrong selector.

use super::{Args, Op, SelId, SelectorSemantics, SortId, SortKind, TermId, Terms, opaque_sort};
use dashu_ratio::RBig;
use rustc_hash::FxHashMap;

impl Terms {
    /// What `sel(arg)` equals when `arg` has another constructor, if the semantics fix that.
    pub fn wrong_selector(&mut self, sel: SelId, arg: TermId) -> Option<TermId> {
        let field = self.sorts.sel(sel);
        match self.selectors.semantics {
            SelectorSemantics::Unspecified => None,
            SelectorSemantics::Identity => (self.sort(arg) == field.sort).then_some(arg),
            SelectorSemantics::Designated => {
                let (decl, ctor) = self.sorts.origin(field.ctor);
                let set = self.selectors.designated.get(&(decl, ctor, field.index, field.sort)).copied();
                Some(set.unwrap_or_else(|| self.least_value(field.sort)))
            }
        }
    }

    /// A chain of `ite`s that finds `args` among `entries`, and else gives the least value of `range`.
    pub fn table(&mut self, args: &[TermId], entries: &[(Args, TermId)], range: SortId) -> TermId {
        let least = self.least_value(range);
        entries.iter().filter(|(_, result)| *result != least).rfold(least, |otherwise, (point, result)| {
            let tests: Args = args.iter().zip(point).map(|(&arg, &value)| self.eq(arg, value)).collect();
            let test = if let [only] = tests[..] { only } else { self.make(Op::And, &tests) };
            self.make(Op::Ite, &[test, *result, otherwise])
        })
    }

    /// `false`, 0, `""`, the first abstract value, the value with fewest constructors, or a collection of one of these.
    pub fn least_value(&mut self, sort: SortId) -> TermId {
        let mut known: FxHashMap<SortId, TermId> = FxHashMap::default();
        let mut stack = vec![sort];
        while let Some(&top) = stack.last() {
            let value = match (self.sorts.sort(top).kind, self.sorts.sort(top).smallest) {
                _ if known.contains_key(&top) => known[&top],
                (_, Some(ctor)) => {
                    let before = stack.len();
                    stack.extend(self.sorts.field_sorts(ctor).filter(|field| !known.contains_key(field)));
                    if stack.len() > before {
                        continue;
                    }
                    let fields: Vec<TermId> = self.sorts.field_sorts(ctor).map(|field| known[&field]).collect();
                    self.make(Op::Ctor(ctor), &fields)
                }
                (SortKind::Array | SortKind::Bag, _) => {
                    let element = self.sorts.parts(top).1;
                    let Some(&everywhere) = known.get(&element) else {
                        stack.push(element);
                        continue;
                    };
                    self.collection(top, everywhere, Vec::new())
                }
                (SortKind::Bool, _) => TermId::FALSE,
                (SortKind::BitVec(width), _) => self.word(width as usize, Default::default()),
                (SortKind::Int | SortKind::Real, _) => self.number(top, RBig::ZERO),
                (SortKind::String, _) => self.string(top, Box::default()),
                (SortKind::Uninterpreted(_) | opaque_sort!(), _) => self.abstract_value(top, 0),
                (SortKind::Datatype(_), None) => unreachable!("a datatype has a least value"),
            };
            known.insert(top, value);
            stack.pop();
        }
        known[&sort]
    }
}
