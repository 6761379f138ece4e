//! Eliminates the variables that are not numbers, once only disequations and measures speak of them.
//!
//! A disequation rules out one value of a variable at most, so all of them can go if it has more values than that.
//! With measures, the values must share them. Inserting the same contexts into different values keeps them
//! different, so there are enough at any measures that contexts can add to those in the model.

use super::Projector;
use super::literals::Implicant;
use crate::budget::Unknown;
use crate::size::{Derivation, MAX_CONSTRUCTORS, TreeGrammar};
use crate::term::{Cardinality, Op, SortId, TermId, Terms, subterms};
use fastrand::Rng;
use rustc_hash::FxHashMap;

/// Parikh images at whose measures there are enough values.
struct Cone {
    apex: Vec<usize>,
    may_grow: Vec<bool>,
}

impl Cone {
    fn holds(&self, image: &[usize]) -> bool {
        (0..image.len())
            .all(|group| image[group] == self.apex[group] || (image[group] > self.apex[group] && self.may_grow[group]))
    }
}

/// The cones so far, by sort, measures and rivals. Using them again keeps them finitely many, by Dickson's lemma.
#[derive(Default)]
pub(crate) struct Cones(FxHashMap<(SortId, Vec<Op>, usize), Vec<Cone>>);

/// Returns the most disequations that went on the strength of an uninterpreted sort.
pub(super) fn eliminate(projector: &mut Projector, cube: &mut Implicant) -> Result<usize, Unknown> {
    let mut sort_size_bound = 0;
    loop {
        cube.settle(projector)?;
        let parts = subterms(projector.terms, cube.comparisons(), |part| projector.is_open.get(&part) != Some(&false));
        let is_measure = |&part: &TermId| {
            projector.terms.needs_refiner(part) && projector.terms.is_measure(projector.terms.op(part))
        };
        let mut measured: Vec<TermId> = parts.into_iter().filter(is_measure).collect();
        measured.retain(|&part| projector.vars.contains(&projector.terms.args(part)[0]));
        let of = |var| measured.iter().copied().filter(|&part| projector.terms.args(part) == [var]).collect::<Vec<_>>();
        let holders: Vec<Vec<TermId>> =
            cube.apart.iter().map(|&(var, other)| subterms(projector.terms, &[var, other], |_| true)).collect();
        let mentions = |var| holders.iter().map(move |parts| parts.binary_search(&var).is_ok());
        let sides =
            cube.apart.iter().flat_map(|&(var, other)| [var, other]).filter(|side| projector.vars.contains(side));
        let nested =
            |var| mentions(var).zip(&cube.apart).filter(|&(is, pair)| is && pair.0 != var && pair.1 != var).count();
        let candidates = sides.chain(measured.iter().map(|&part| projector.terms.args(part)[0]));
        let Some(var) = candidates.min_by_key(|&var| (!of(var).is_empty(), nested(var), var)) else {
            return Ok(sort_size_bound);
        };
        let (measured, sort) = (of(var), projector.terms.sort(var));
        let rivals = mentions(var).filter(|&is_mentioned| is_mentioned).count();
        let has_room = if measured.is_empty() {
            !matches!(projector.terms.sorts.sort(sort).cardinality, Cardinality::Finite(count) if count <= rivals as u64)
        } else if holds_scarce_word(projector.terms, sort, rivals) {
            return Err(Unknown::Incomplete("a quantified variable with a measure holds a short bit-vector".into()));
        } else if separate(projector, cube, var, &measured)? {
            continue;
        } else {
            replace_measures(projector, cube, var, &measured, rivals)?
        };
        if has_room {
            let mut mentions = mentions(var);
            cube.apart.retain(|_| mentions.next() == Some(false));
            if !projector.terms.sorts.infinite_atoms([sort]).is_empty() {
                sort_size_bound = sort_size_bound.max(rivals);
            }
        } else {
            cube.expand(projector, var)?;
        }
    }
}

/// Whether a value of `sort` can hold a word that has no more values than `rivals`. Grammars take words to be plenty.
fn holds_scarce_word(terms: &Terms, sort: SortId, rivals: usize) -> bool {
    let is_scarce = |width: usize| 2usize.saturating_pow(width as u32) <= rivals;
    terms.sorts.reach([sort]).into_iter().filter_map(|sort| terms.sorts.width(sort)).any(is_scarce)
}

/// Replaces a disequation of `var` by one between measures, or by an equation with another rival, if the model has one.
/// Once neither is possible, the rivals themselves show that there are values enough.
fn separate(
    projector: &mut Projector,
    cube: &mut Implicant,
    var: TermId,
    measured: &[TermId],
) -> Result<bool, Unknown> {
    let mut earlier = FxHashMap::default();
    for (position, rival) in direct_rivals(cube, var) {
        let mut reasons = Vec::new();
        for &part in measured {
            let theirs = projector.terms.with_args(part, &[rival]);
            let same = projector.terms.eq(part, theirs);
            reasons.extend((!projector.holds(same)?).then_some(same));
        }
        let twin = earlier.insert(projector.value(rival)?, rival);
        if let Some(reason) = reasons.pop().or_else(|| Some(projector.terms.eq(twin?, rival))) {
            cube.apart.remove(position);
            cube.add(reason);
            return Ok(true);
        }
    }
    Ok(false)
}

/// The terms that `var` differs from, with the positions of their disequations.
fn direct_rivals(cube: &Implicant, var: TermId) -> Vec<(usize, TermId)> {
    let rival = |(position, &(a, b))| [(a, b), (b, a)].iter().find(|pair| pair.0 == var).map(|pair| (position, pair.1));
    cube.apart.iter().enumerate().filter_map(rival).collect()
}

/// Binds the measures of `var` to sums of new integers, for all of which it has more values than `rivals`.
fn replace_measures(
    projector: &mut Projector,
    cube: &mut Implicant,
    var: TermId,
    measured: &[TermId],
    rivals: usize,
) -> Result<bool, Unknown> {
    let measures: Vec<Op> = measured.iter().map(|&part| projector.terms.op(part)).collect();
    let (grammar, value) =
        (TreeGrammar::new(projector.terms, projector.terms.sort(var), &measures), projector.value(var)?);
    if !grammar.counts_all(projector.terms) {
        return Err(Unknown::Incomplete("a measured variable has a field of a finite sort that is no datatype".into()));
    }
    let too_large = || Unknown::Incomplete(format!("a value needs over {MAX_CONSTRUCTORS} constructors"));
    let derivation = grammar.parse(projector.terms, value, MAX_CONSTRUCTORS).ok_or_else(too_large)?;
    let (image, zero) = (grammar.image(&derivation), projector.int(0));
    // For each group, the least count and the one in the model, unless it must not be used.
    let (ranges, base, whole): (Vec<Option<(usize, usize)>>, _, _) = if rivals == 0 {
        (image.iter().map(|&count| (count > 0).then_some((1, count))).collect(), vec![0; measures.len()], 1)
    } else {
        let key = (projector.terms.sort(var), measures, rivals);
        if !projector.cones.0.get(&key).is_some_and(|cones| cones.iter().any(|cone| cone.holds(&image))) {
            let Some(values) = enough_values(projector, &grammar, derivation, &direct_rivals(cube, var), rivals)?
            else {
                return Ok(false);
            };
            let cone = Cone { apex: image.clone(), may_grow: grammar.shared_places(&values) };
            projector.cones.0.entry(key.clone()).or_default().push(cone);
        }
        let cone = projector.cones.0[&key].iter().find(|cone| cone.holds(&image)).expect("one has just been added");
        let range = |group: usize| cone.may_grow[group].then(|| (0, image[group] - cone.apex[group]));
        ((0..image.len()).map(range).collect(), grammar.measures(&cone.apex), 0)
    };
    let mut counts = vec![zero; ranges.len()];
    for (count, (least, value)) in counts.iter_mut().zip(ranges).filter_map(|(count, range)| Some((count, range?))) {
        let (least, value) = (projector.int(least), projector.int(value));
        *count = projector.new_var(value);
        cube.add(projector.terms.make(Op::Le, &[least, *count]));
    }
    for imbalance in grammar.imbalances(projector.terms, &counts, whole) {
        cube.add(projector.terms.eq(imbalance, zero));
    }
    for (position, &part) in measured.iter().enumerate() {
        cube.bind(part, grammar.total(projector.terms, &counts, position, base[position]));
    }
    Ok(true)
}

/// Derivations with the measures of `own` that stand for more values than `rivals`.
fn enough_values(
    projector: &mut Projector,
    grammar: &TreeGrammar,
    own: Derivation,
    direct: &[(usize, TermId)],
    rivals: usize,
) -> Result<Option<Vec<Derivation>>, Unknown> {
    let (image, mut found, mut rng) = (grammar.image(&own), vec![own], Rng::with_seed(0));
    for &(_, rival) in direct {
        let value = projector.value(rival)?;
        found.extend(grammar.parse(projector.terms, value, MAX_CONSTRUCTORS).filter(|theirs| !found.contains(theirs)));
    }
    let is_enough = |found: &[Derivation]| found.len() > rivals || found.iter().any(|one| grammar.is_abundant(one));
    for _ in 0..4 * rivals {
        if is_enough(&found) {
            return Ok(Some(found));
        }
        let sample = grammar.sample(&image, |_| true, &mut rng, projector.budget)?;
        found.extend(sample.filter(|sample| !found.contains(sample)));
    }
    let census = grammar.census(&grammar.measures(&image), rivals + 1, projector.budget)?;
    Ok(Some(census.derivations).filter(|found| is_enough(found)))
}
