//! Values by number, and the one form of a collection's value.

use super::array_op::ArrayOp;
use super::op::{Args, Op, TermId};
use super::sorts::{Cardinality, CtorId, SortId, SortKind, opaque_sort};
use super::store::Terms;
use dashu_ratio::RBig;
use rustc_hash::FxHashMap;

/// A set with no more indices than this always lists its members.
const MAX_LISTED: u64 = 256;

fn count(cardinality: Cardinality) -> u64 {
    if let Cardinality::Finite(count) = cardinality { count } else { u64::MAX }
}

impl Terms {
    /// The value number `number` of a sort that has more values than that, and is finite, a bag, or has no parts.
    pub fn nth_value(&mut self, sort: SortId, number: u64) -> TermId {
        if let Some((ctor, position)) = self.locate(sort, number) {
            return self.nth_constructed(ctor, position);
        }
        match self.sorts.sort(sort).kind {
            SortKind::Bool => TermId::from_bool(number == 1),
            SortKind::Int | SortKind::Real => self.number(sort, RBig::from(number)),
            SortKind::BitVec(width) => self.word(width as usize, number.into()),
            SortKind::String => self.string(sort, numbered_string(number)),
            SortKind::Uninterpreted(_) | opaque_sort!() => self.abstract_value(sort, number as u32),
            SortKind::Array => self.nth_array(sort, number),
            SortKind::Bag => {
                let member = self.least_value(self.sorts.parts(sort).0);
                let [zero, count] = [0, number].map(|count| self.nth_value(SortId::INT, count));
                self.collection(sort, zero, vec![(member, count)])
            }
            SortKind::Datatype(_) => unreachable!("a datatype has constructors"),
        }
    }

    /// The constructor of the value number `number`, and its number among the values of that constructor.
    fn locate(&self, sort: SortId, mut number: u64) -> Option<(CtorId, u64)> {
        let mut is_beyond =
            |ctor| number.checked_sub(count(self.sorts.ctor(ctor).cardinality)).map(|rest| number = rest);
        self.sorts.ctors(sort).find(|&ctor| is_beyond(ctor).is_none()).map(|ctor| (ctor, number))
    }

    /// The value number `position` of a finite constructor, counting in the mixed radix of its fields.
    pub fn nth_constructed(&mut self, ctor: CtorId, position: u64) -> TermId {
        let (mut open, mut known) = (vec![(ctor, position, Args::new(), position)], FxHashMap::default());
        loop {
            let (ctor, rest, args, number) = open.last_mut().expect("the outermost value returns");
            let Some(sel) = self.sorts.fields(*ctor).nth(args.len()) else {
                let value = self.make(Op::Ctor(*ctor), args);
                let key = (self.sort(value), *number);
                open.pop();
                let Some((_, _, args, _)) = open.last_mut() else { return value };
                args.push(value);
                known.insert(key, value);
                continue;
            };
            let sort = self.sorts.sel(sel).sort;
            let radix = count(self.sorts.sort(sort).cardinality);
            let digit = *rest % radix;
            *rest /= radix;
            match (known.get(&(sort, digit)), self.locate(sort, digit)) {
                (Some(&value), _) => args.push(value),
                (None, Some((inner, position))) => open.push((inner, position, Args::new(), digit)),
                (None, None) => args.push(self.nth_value(sort, digit)),
            }
        }
    }

    /// The digits of `number` are the elements at the first indices.
    fn nth_array(&mut self, sort: SortId, mut number: u64) -> TermId {
        let (index, element) = self.sorts.parts(sort);
        let (radix, mut entries) = (count(self.sorts.sort(element).cardinality), Vec::new());
        while number > 0 {
            entries.push((self.nth_value(index, entries.len() as u64), self.nth_value(element, number % radix)));
            number /= radix;
        }
        let zero = self.nth_value(element, 0);
        self.collection(sort, zero, entries)
    }

    /// The value that has `entries`, of which later ones win, and `otherwise` at all other indices. All are values.
    ///
    /// Equal collections get one term. It lists its indices by age, and leaves out those of the commonest element,
    /// or of `false` in a small set, or of zero in a bag. Among elements that are as common, the first one wins.
    pub fn collection(&mut self, sort: SortId, mut otherwise: TermId, mut entries: Vec<(TermId, TermId)>) -> TermId {
        entries.reverse();
        entries.sort_by_key(|entry| entry.0);
        entries.dedup_by_key(|entry| entry.0);
        entries.retain(|entry| entry.1 != otherwise);
        let (index, element) = self.sorts.parts(sort);
        let indices = count(self.sorts.sort(index).cardinality);
        let lists_members = element == SortId::BOOL && indices <= MAX_LISTED;
        let may_differ = if lists_members { otherwise == TermId::TRUE } else { indices <= 2 * entries.len() as u64 };
        if may_differ && self.sorts.sort(sort).kind == SortKind::Array {
            let entry = |index| {
                entries.binary_search_by_key(&index, |entry| entry.0).map_or((index, otherwise), |at| entries[at])
            };
            let all: Vec<_> = (0..indices).map(|number| self.nth_value(index, number)).map(entry).collect();
            let mut uses: FxHashMap<TermId, usize> = FxHashMap::default();
            all.iter().for_each(|entry| *uses.entry(entry.1).or_default() += 1);
            let commonest = all.iter().rev().map(|entry| entry.1).max_by_key(|element| uses[element]);
            otherwise = commonest.filter(|_| !lists_members).unwrap_or(TermId::FALSE);
            entries = all.into_iter().filter(|entry| entry.1 != otherwise).collect();
            entries.sort_unstable();
        }
        let args: Args =
            [otherwise].into_iter().chain(entries.into_iter().flat_map(|(index, element)| [index, element])).collect();
        self.array(ArrayOp::Value, sort, &args)
    }

    /// The element of the collection `value` at the value `index`.
    pub fn element_at(&self, value: TermId, index: TermId) -> TermId {
        let (otherwise, entries) = self.args(value).split_first().expect("a value has an element");
        let entries = entries.as_chunks::<2>().0;
        entries.binary_search_by_key(&index, |entry| entry[0]).map_or(*otherwise, |at| entries[at][1])
    }
}

/// The characters of the string number `number` in the order "", "a", ... "z", "aa", "ba", ...
fn numbered_string(mut number: u64) -> Box<[u32]> {
    let letter = || {
        let rest = number.checked_sub(1)?;
        number = rest / 26;
        Some(u32::from(b'a') + (rest % 26) as u32)
    };
    std::iter::from_fn(letter).collect()
}
