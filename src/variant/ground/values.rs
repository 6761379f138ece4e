//! The values of each sort, smallest first.
//!
//! Level `n` of a sort holds the new normal forms of its *generators* applied to values whose levels add up to
//! `n - 1`. Every value is such an application. So when nothing was left out, and the levels have passed every sum
//! that the known values allow, for the sort and all sorts that it is built from, there is no other value.

use crate::variant::algebra::{Declaration, Signature, Sort, Symbol, Term, Terms};
use crate::variant::meter::Metered;
use crate::variant::narrowing::Rewriter;
use rustc_hash::FxHashSet;
use theory::ids::IdVec;

/// Beyond these a sort is taken to be infinite, which can only cost an answer.
const MOST_LEVELS: usize = 400;
const MOST_VALUES: usize = 20_000;
/// What one generator may look at, and add, on one level.
const MOST_VISITS: usize = 40_000;
const MOST_NEW: usize = 2048;

#[derive(Clone, Default)]
struct ValuesByDepth {
    values: Vec<Term>,
    known: FxHashSet<Term>,
    /// Where each level ends in `values`, from level 1 on.
    ends: Vec<usize>,
    /// The levels that are not empty.
    occupied: Vec<usize>,
    /// Whether an application has been left out.
    is_cut: bool,
}

impl ValuesByDepth {
    fn level(&self, level: usize) -> &[Term] {
        let Some(&end) = level.checked_sub(1).and_then(|index| self.ends.get(index)) else { return &[] };
        &self.values[level.checked_sub(2).map_or(0, |index| self.ends[index])..end]
    }

    fn highest(&self) -> usize {
        self.occupied.last().copied().unwrap_or(0)
    }
}

pub(crate) struct Values<'a> {
    signature: &'a Signature,
    generators: Vec<(Symbol, &'a Declaration)>,
    levels: IdVec<Sort, ValuesByDepth>,
    /// The sorts for which listing has ended, and whether it is exact.
    ended: IdVec<Sort, Option<bool>>,
}

impl<'a> Values<'a> {
    /// The values that constructors build; all of them, if the module is sufficiently complete.
    pub fn of_constructors(signature: &'a Signature) -> Self {
        // An overload that is no constructor can still be what gives a constructor term a low sort.
        let lowers = |symbol, own: &Declaration| {
            signature.constructors(symbol).any(|other| !signature.sorts().leq(other.result, own.result))
        };
        Self::new(signature, |symbol, declaration| declaration.is_constructor || lowers(symbol, declaration))
    }

    /// The values that any operators build.
    pub fn of_all_operators(signature: &'a Signature) -> Self {
        Self::new(signature, |_, _| true)
    }

    fn new(signature: &'a Signature, is_generator: impl Fn(Symbol, &Declaration) -> bool) -> Self {
        let all =
            signature.symbols().flat_map(|symbol| signature.declarations(symbol).iter().map(move |d| (symbol, d)));
        let generators = all.filter(|&(symbol, declaration)| is_generator(symbol, declaration)).collect();
        let levels = IdVec::filled(signature.sorts().all().len(), ValuesByDepth::default());
        Self { signature, generators, ended: IdVec::filled(levels.len(), None), levels }
    }

    /// The first `count` values, or as many as can be found.
    pub fn first(&mut self, rewriter: &mut Rewriter, sort: Sort, count: usize) -> Metered<&[Term]> {
        self.grow(rewriter, sort, count, MOST_LEVELS + 4 * count)?;
        let values = &self.levels[sort].values;
        Ok(&values[..count.min(values.len())])
    }

    /// All the values, if there are provably no more than `most`.
    pub fn all(&mut self, rewriter: &mut Rewriter, sort: Sort, most: usize) -> Metered<Option<&[Term]>> {
        self.grow(rewriter, sort, most + 1, MOST_LEVELS)?;
        let values = &self.levels[sort].values[..];
        Ok((self.ended[sort] == Some(true) && values.len() <= most).then_some(values))
    }

    /// Some value.
    pub fn any(&mut self, rewriter: &mut Rewriter, sort: Sort) -> Metered<Term> {
        let (meter, name) = (rewriter.meter(), self.signature.sorts().name(sort));
        self.first(rewriter, sort, 1)?
            .first()
            .copied()
            .ok_or_else(|| meter.give_up(format!("no small value has sort {name}")))
    }

    /// Up to `most` tuples of values, smallest first, among them about `each` values of each sort.
    pub fn small_tuples(
        &mut self,
        rewriter: &mut Rewriter,
        sorts: &[Sort],
        each: usize,
        most: usize,
    ) -> Metered<Vec<Vec<Term>>> {
        let mut highest = 0;
        for &sort in sorts {
            let count = self.first(rewriter, sort, each)?.len();
            highest += 1 + self.levels[sort].ends.partition_point(|&end| end < count);
        }
        let mut tuples = Tuples { levels: &self.levels, prefix: Vec::new(), found: Vec::new(), visits_left: 4 * most };
        for total in 0..=highest {
            tuples.collect(rewriter.terms(), sorts, total, None);
        }
        tuples.found.truncate(most);
        Ok(tuples.found)
    }

    pub(super) fn generators_of(&self, sort: Sort) -> impl Iterator<Item = (Symbol, &'a Declaration)> {
        self.generators.iter().copied().filter(move |(_, generator)| self.signature.sorts().leq(generator.result, sort))
    }

    fn grow(&mut self, rewriter: &mut Rewriter, sort: Sort, count: usize, most_levels: usize) -> Metered<()> {
        if self.levels[sort].values.len() >= count || self.ended[sort].is_some() {
            return Ok(());
        }
        let (mut needed, mut arity, mut next) = (vec![sort], 0, 0);
        while let Some(&sort) = needed.get(next) {
            for (_, Declaration { arguments, .. }) in self.generators_of(sort) {
                arity = arity.max(arguments.len());
                for &argument in arguments {
                    needed.extend((!needed.contains(&argument)).then_some(argument));
                }
            }
            next += 1;
        }
        while self.levels[sort].values.len() < count {
            let all = || needed.iter().map(|&sort| &self.levels[sort]);
            let done = all().map(|levels| levels.ends.len()).min().unwrap_or(0);
            if done > arity * all().map(ValuesByDepth::highest).max().unwrap_or(0) {
                self.ended[sort] = Some(all().all(|levels| !levels.is_cut));
                break;
            }
            let is_large = all().any(|levels| levels.ends.len() == done && levels.values.len() > MOST_VALUES);
            if done >= most_levels || (is_large && !self.levels[sort].values.is_empty()) {
                break;
            }
            for &sort in &needed {
                if self.levels[sort].ends.len() == done {
                    self.add_level(rewriter, sort)?;
                }
            }
        }
        Ok(())
    }

    /// Changes nothing unless it succeeds.
    fn add_level(&mut self, rewriter: &mut Rewriter, sort: Sort) -> Metered<()> {
        let (total, mut new, mut is_cut) = (self.levels[sort].ends.len(), Vec::new(), false);
        for (symbol, generator) in self.generators_of(sort) {
            let mut tuples =
                Tuples { levels: &self.levels, prefix: Vec::new(), found: Vec::new(), visits_left: MOST_VISITS };
            let sum = self.signature.axioms(symbol).assoc.then_some(symbol);
            tuples.collect(rewriter.terms(), &generator.arguments, total, sum);
            rewriter.meter().charge(1 + (MOST_VISITS - tuples.visits_left) / 8)?;
            is_cut |= tuples.visits_left == 0;
            let mut own = FxHashSet::default();
            for args in &tuples.found {
                let application = rewriter.terms_mut().apply(symbol, args);
                let value = rewriter.normalize(application)?;
                new.extend((!self.levels[sort].known.contains(&value) && own.insert(value)).then_some(value));
                if own.len() > MOST_NEW {
                    is_cut = true;
                    break;
                }
            }
        }
        let levels = &mut self.levels[sort];
        new.retain(|&value| levels.known.insert(value));
        levels.occupied.extend((!new.is_empty()).then_some(total + 1));
        levels.values.append(&mut new);
        levels.ends.push(levels.values.len());
        levels.is_cut |= is_cut;
        Ok(())
    }
}

struct Tuples<'v> {
    levels: &'v IdVec<Sort, ValuesByDepth>,
    prefix: Vec<Term>,
    found: Vec<Vec<Term>>,
    visits_left: usize,
}

impl Tuples<'_> {
    /// Continues the prefix with values of `sorts` whose levels add up to `total`. The next one is not headed by
    /// `sum`: a sum is also one summand plus the others.
    fn collect(&mut self, terms: &Terms, sorts: &[Sort], total: usize, sum: Option<Symbol>) {
        let Some((&sort, rest)) = sorts.split_first() else {
            return self.found.extend((total == 0).then(|| self.prefix.clone()));
        };
        let levels = self.levels;
        let least: usize =
            rest.iter().map(|&sort| levels[sort].occupied.first().map_or(total + 1, |&level| level)).sum();
        let most: usize = rest.iter().map(|&sort| levels[sort].highest()).sum();
        let occupied = &levels[sort].occupied;
        let feasible = occupied[occupied.partition_point(|level| level + most < total)..].iter();
        for &level in feasible.take_while(|&level| level + least <= total) {
            for &value in levels[sort].level(level).iter().filter(|&&value| sum.is_none() || terms.symbol(value) != sum)
            {
                let Some(visits_left) = self.visits_left.checked_sub(1) else { return };
                self.visits_left = visits_left;
                self.prefix.push(value);
                self.collect(terms, rest, total - level, None);
                self.prefix.pop();
            }
        }
    }
}
