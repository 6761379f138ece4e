//! Values that are not yet in a model, not even as a subterm.
//!
//! Each abundant constructor has an endless stream of values, and the first one not taken is the answer. A stream
//! varies one thing and fills in least values for the rest: a number or abstract value where one is in reach, since
//! that keeps values small, or else the depth of a recursion, or else the position in a huge finite sort.

use crate::term::{Args, Cardinality, CtorId, Op, SelId, SortId, SortKind, TermId, Terms, opaque_sort};
use crate::theories::string;
use dashu_ratio::RBig;
use rustc_hash::FxHashMap;
use std::collections::VecDeque;
use theory::ids::IdVec;

/// The values of one constructor: `wrap`, outermost first, around each value of the source.
struct Stream {
    wrap: Vec<SelId>,
    source: Source,
}

enum Source {
    /// The numbered values of a sort that is no datatype.
    Atoms(SortId, u64),
    /// A value, and the fields to wrap around it for the next.
    Recursion(TermId, Vec<SelId>),
    /// The numbered values of a finite constructor.
    Positions(CtorId, u64),
}

#[derive(Default)]
pub(super) struct Fresh {
    taken: IdVec<TermId, bool>,
    streams: FxHashMap<CtorId, Stream>,
    atoms: FxHashMap<SortId, u64>,
    least: FxHashMap<SortId, TermId>,
    /// The values of finite sorts by their numbers, as far as they were needed.
    positions: FxHashMap<(SortId, u64), TermId>,
}

impl Fresh {
    /// Notes that `value` and its subterms are in the model.
    pub fn take(&mut self, terms: &Terms, value: TermId) {
        let mut stack = Args::from_slice(&[value]);
        while let Some(value) = stack.pop() {
            if !std::mem::replace(self.taken.slot(value), true) {
                stack.extend_from_slice(terms.args(value));
            }
        }
    }

    fn is_new(&self, value: TermId) -> bool {
        self.taken.get(value) != Some(&true)
    }

    /// A new value of `sort`. For a datatype, `label` has the positions of the allowed constructors, one of them abundant.
    pub fn value(&mut self, terms: &mut Terms, sort: SortId, label: impl Iterator<Item = u32>) -> TermId {
        if !terms.sorts.is_datatype(sort) {
            loop {
                let next = self.atoms.entry(sort).or_default();
                let value = next_atom(terms, sort, next);
                if self.is_new(value) {
                    return value;
                }
            }
        }
        for index in label {
            let ctor = terms.sorts.nth_ctor(sort, index as usize);
            if terms.sorts.ctor(ctor).cardinality.is_abundant() {
                return self.of_constructor(terms, ctor);
            }
            let least = self.build(terms, ctor, None);
            if self.is_new(least) {
                return least;
            }
        }
        unreachable!("a free class keeps an abundant constructor")
    }

    fn of_constructor(&mut self, terms: &mut Terms, ctor: CtorId) -> TermId {
        let mut stream = self.streams.remove(&ctor).unwrap_or_else(|| plan(terms, ctor));
        let value = loop {
            let core = match &mut stream.source {
                Source::Atoms(sort, next) => next_atom(terms, *sort, next),
                Source::Recursion(next, around) => {
                    let deeper = self.wrap(terms, around, *next);
                    std::mem::replace(next, deeper)
                }
                Source::Positions(ctor, next) => {
                    *next += 1;
                    self.at_position(terms, *ctor, *next - 1)
                }
            };
            let value = self.wrap(terms, &stream.wrap, core);
            if self.is_new(value) {
                break value;
            }
        };
        self.streams.insert(ctor, stream);
        value
    }

    fn least(&mut self, terms: &mut Terms, sort: SortId) -> TermId {
        *self.least.entry(sort).or_insert_with(|| terms.least_value(sort))
    }

    /// `ctor` applied to least values, but for one field.
    fn build(&mut self, terms: &mut Terms, ctor: CtorId, set: Option<(SelId, TermId)>) -> TermId {
        let fields = terms.sorts.fields(ctor);
        let field = |sel| match set {
            Some((field, value)) if field == sel => value,
            _ => self.least(terms, terms.sorts.sel(sel).sort),
        };
        let args: Args = fields.map(field).collect();
        terms.make(Op::Ctor(ctor), &args)
    }

    fn wrap(&mut self, terms: &mut Terms, fields: &[SelId], core: TermId) -> TermId {
        fields.iter().rev().fold(core, |inner, &sel| self.build(terms, terms.sorts.sel(sel).ctor, Some((sel, inner))))
    }

    /// The value number `position` of a finite constructor, counting in the mixed radix of its fields.
    fn at_position(&mut self, terms: &mut Terms, ctor: CtorId, position: u64) -> TermId {
        let count = |cardinality| if let Cardinality::Finite(count) = cardinality { count } else { u64::MAX };
        let mut open = vec![(ctor, position, Args::new(), position)];
        loop {
            let (ctor, rest, args, position) = open.last_mut().expect("the outermost value returns");
            let Some(sel) = terms.sorts.fields(*ctor).nth(args.len()) else {
                let value = terms.make(Op::Ctor(*ctor), args);
                let key = (terms.sort(value), *position);
                open.pop();
                let Some((_, _, args, _)) = open.last_mut() else { return value };
                args.push(value);
                self.positions.insert(key, value);
                continue;
            };
            let sort = terms.sorts.sel(sel).sort;
            let radix = count(terms.sorts.sort(sort).cardinality);
            let mut digit = *rest % radix;
            *rest /= radix;
            if terms.sorts.ctors(sort).len() == 0 {
                args.push(atom(terms, sort, digit));
            } else if let Some(&value) = self.positions.get(&(sort, digit)) {
                args.push(value);
            } else {
                let position = digit;
                for inner in terms.sorts.ctors(sort) {
                    match digit.checked_sub(count(terms.sorts.ctor(inner).cardinality)) {
                        Some(later) => digit = later,
                        None => {
                            open.push((inner, digit, Args::new(), position));
                            break;
                        }
                    }
                }
            }
        }
    }
}

/// The value number `number` of a sort without constructors, which has more values than that.
fn atom(terms: &mut Terms, sort: SortId, number: u64) -> TermId {
    match terms.sorts.sort(sort).kind {
        SortKind::Bool => TermId::from_bool(number == 1),
        SortKind::Int | SortKind::Real => terms.number(sort, RBig::from(number)),
        SortKind::String => terms.string(sort, string::literal::numbered(number)),
        SortKind::Uninterpreted(_) | opaque_sort!() => terms.abstract_value(sort, number as u32),
        SortKind::Datatype(_) => unreachable!("a datatype has constructors"),
    }
}

fn next_atom(terms: &mut Terms, sort: SortId, next: &mut u64) -> TermId {
    atom(terms, sort, std::mem::replace(next, *next + 1))
}

fn plan(terms: &mut Terms, ctor: CtorId) -> Stream {
    let sorts = &terms.sorts;
    if sorts.ctor(ctor).cardinality != Cardinality::Infinite {
        return Stream { wrap: Vec::new(), source: Source::Positions(ctor, 0) };
    }
    let infinite_fields =
        |ctor| sorts.fields(ctor).filter(|&sel| sorts.sort(sorts.sel(sel).sort).cardinality == Cardinality::Infinite);
    // Breadth first, for the nearest infinite sort that is no datatype.
    let mut reached_by: FxHashMap<SortId, SelId> = FxHashMap::default();
    let mut queue: VecDeque<SelId> = infinite_fields(ctor).collect();
    while let Some(sel) = queue.pop_front() {
        let sort = sorts.sel(sel).sort;
        if !matches!(sorts.sort(sort).kind, SortKind::Datatype(_)) {
            let outer = |&sel: &SelId| {
                Some(sorts.sel(sel).ctor).filter(|&of| of != ctor).map(|of| reached_by[&sorts.ctor(of).sort])
            };
            let mut wrap: Vec<SelId> = std::iter::successors(Some(sel), outer).collect();
            wrap.reverse();
            return Stream { wrap, source: Source::Atoms(sort, 0) };
        }
        reached_by.entry(sort).or_insert_with(|| {
            queue.extend(sorts.ctors(sort).flat_map(infinite_fields));
            sel
        });
    }
    // Every infinite field is a datatype, so following them comes back to a sort.
    let mut wrap: Vec<SelId> = infinite_fields(ctor).take(1).collect();
    let mut depths: FxHashMap<SortId, usize> = FxHashMap::default();
    loop {
        let sort = sorts.sel(wrap[wrap.len() - 1]).sort;
        if let Some(depth) = depths.insert(sort, wrap.len()) {
            let around = wrap.split_off(depth);
            return Stream { wrap, source: Source::Recursion(terms.least_value(sort), around) };
        }
        wrap.push(
            sorts.ctors(sort).flat_map(infinite_fields).next().expect("an infinite datatype has an infinite field"),
        );
    }
}
