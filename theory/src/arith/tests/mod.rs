//! Seeded comparisons with brute force.

mod host;

use super::{Truth, Variable};
use dashu_ratio::RBig;
use fastrand::Rng;
use host::{Driver, Inequality, has_rational_solution};

type Clause = Vec<Inequality>;

const BOX: i64 = 2;

fn at_most(terms: &[(Variable, i64)], bound: i64) -> Inequality {
    Inequality { terms: terms.iter().map(|&(x, a)| (x, a.into())).collect(), constant: (-bound).into(), strict: false }
}

fn between(low: i64, terms: &[(Variable, i64)], high: i64) -> [Clause; 2] {
    [vec![at_most(terms, low - 1).negated()], vec![at_most(terms, high)]]
}

fn equation(terms: &[(Variable, i64)], value: i64) -> [Clause; 2] {
    let row = at_most(terms, value);
    [vec![Inequality { strict: false, ..row.negated() }], vec![row]]
}

fn random_terms(rng: &mut Rng, variables: &[Variable], size: i64) -> Vec<(Variable, i64)> {
    variables.iter().map(|&x| (x, if rng.u8(..3) == 0 { 0 } else { rng.i64(-size..=size) })).collect()
}

fn random_clauses(rng: &mut Rng, variables: &[Variable]) -> Vec<Clause> {
    if rng.u8(..4) == 0 {
        return equation(&random_terms(rng, variables, 5), rng.i64(-4..5)).into();
    }
    let row = |_| Inequality { strict: rng.bool(), ..at_most(&random_terms(rng, variables, 4), rng.i64(-4..4)) };
    vec![(0..2).map(row).collect()]
}

/// Tries every value in the box for the `integers`, and every choice of a literal from each clause.
fn brute_force(integers: &[Variable], clauses: &[Clause], chosen: Vec<Inequality>) -> bool {
    if let Some((x, others)) = integers.split_first() {
        return (-BOX..=BOX).any(|value| {
            let mut clauses = clauses.to_vec();
            for row in clauses.iter_mut().flatten() {
                row.constant += row.terms.remove(x).unwrap_or_default() * RBig::from(value);
            }
            brute_force(others, &clauses, Vec::new())
        });
    }
    let Some((clause, others)) = clauses.split_first() else { return true };
    clause.iter().any(|row| {
        let chosen = [&chosen[..], std::slice::from_ref(row)].concat();
        has_rational_solution(chosen.clone()) && brute_force(&[], others, chosen)
    })
}

/// Adds the clauses from `added` on, the last two in mid-search, and checks the solution if there is one.
fn solve(search: &mut Driver, clauses: &[Clause], added: usize) -> bool {
    let late = added.max(clauses.len().saturating_sub(2));
    clauses[added..late].iter().for_each(|clause| search.add(clause));
    let Some(solution) = search.solve(&clauses[late..]) else { return false };
    let value = |x| {
        let value = solution(&search.arith, x);
        assert!(!search.arith.is_integer(x) || value.denominator().is_one());
        value
    };
    assert!(clauses.iter().all(|clause| clause.iter().any(|row| row.holds(value))));
    true
}

fn agrees_with_brute_force_across_scopes(integer: fn(&mut Rng) -> bool) {
    let mut answers = [0; 2];
    for seed in 0..150 {
        let rng = &mut Rng::with_seed(seed);
        let mut search = if seed % 3 == 0 { Driver::interrupted_every(23) } else { Driver::default() };
        let (mut variables, mut clauses, mut scopes) = (Vec::new(), Vec::new(), Vec::new());
        for _ in 0..12 {
            if scopes.len() == 4 || (!scopes.is_empty() && rng.u8(..3) == 0) {
                let (old_variables, old_clauses, size) = scopes.pop().unwrap();
                search.pop();
                variables.truncate(old_variables);
                clauses.truncate(old_clauses);
                assert_eq!(search.arith.size(), size);
            }
            scopes.push((variables.len(), clauses.len(), search.arith.size()));
            search.push();
            let added = clauses.len();
            while variables.len() < 2 || (variables.len() < 3 && rng.bool()) {
                let x = search.arith.new_variable(integer(rng));
                variables.push(x);
                if search.arith.is_integer(x) {
                    clauses.extend(between(-BOX, &[(x, 1)], BOX));
                }
            }
            (0..2).for_each(|_| clauses.extend(random_clauses(rng, &variables)));
            let integers: Vec<_> = variables.iter().copied().filter(|&x| search.arith.is_integer(x)).collect();
            let expected = brute_force(&integers, &clauses, Vec::new());
            assert_eq!(solve(&mut search, &clauses, added), expected, "seed {seed}");
            answers[usize::from(expected)] += 1;
        }
    }
    assert!(answers.iter().all(|&count| count > 200), "{answers:?}");
}

#[test]
fn reals_agree_with_elimination() {
    agrees_with_brute_force_across_scopes(|_| false);
}

#[test]
fn integers_agree_with_enumeration() {
    agrees_with_brute_force_across_scopes(|_| true);
}

#[test]
fn mixed_problems_agree_with_both() {
    agrees_with_brute_force_across_scopes(Rng::bool);
}

/// A problem in a box keeps its answer when each variable is replaced by a row of a unimodular matrix over more
/// variables, and when half-spaces in the spare directions are added. No variable is bounded after that.
#[test]
fn unbounded_images_of_bounded_problems_keep_their_answers() {
    let mut answers = [0; 2];
    for seed in 0..600 {
        let rng = &mut Rng::with_seed(seed);
        let mut search = Driver::default();
        let mut variables: Vec<_> = (0..4).map(|_| search.arith.new_variable(true)).collect();
        let boxed = variables[..2].to_vec();
        let mut clauses: Vec<_> = boxed.iter().flat_map(|&x| between(-BOX, &[(x, 1)], BOX)).collect();
        let mut inner = boxed.clone();
        if seed % 2 == 0 {
            inner.push(search.arith.new_variable(false));
        }
        (0..3).for_each(|_| clauses.extend(random_clauses(rng, &inner)));
        let expected = brute_force(&boxed, &clauses, Vec::new());
        for _ in 0..2 {
            let mut terms = random_terms(rng, &variables, 5);
            terms[3].1 = rng.i64(1..5);
            clauses.push(vec![at_most(&terms, rng.i64(-9..9))]);
        }
        for _ in 0..8 {
            rng.shuffle(&mut variables);
            let factor = RBig::from(rng.i64(-2..3));
            for row in clauses.iter_mut().flatten() {
                let carried = row.terms.get(&variables[0]).cloned().unwrap_or_default() * &factor;
                *row.terms.entry(variables[1]).or_default() += carried;
            }
        }
        assert_eq!(solve(&mut search, &clauses, 0), expected, "seed {seed}");
        answers[usize::from(expected)] += 1;
    }
    assert!(answers.iter().all(|&count| count > 100), "{answers:?}");
}

#[test]
fn an_endless_prism_without_integer_points_is_refuted() {
    let mut search = Driver::default();
    let [x, y, z] = [(); 3].map(|()| search.arith.new_variable(true));
    // Pugh's rhombus, over x - z and y - z.
    let clauses =
        [between(27, &[(x, 11), (y, 13), (z, -24)], 45), between(-10, &[(x, 7), (y, -9), (z, 2)], 4)].concat();
    assert!(!solve(&mut search, &clauses, 0));
}

#[test]
fn equations_are_solved_beyond_machine_words() {
    let mut search = Driver::default();
    let [x, y, z] = [(); 3].map(|()| search.arith.new_variable(true));
    let clauses = [equation(&[(x, i64::MAX), (y, 2 - i64::MAX)], 1), equation(&[(y, 1 << 62), (z, -3)], 1)].concat();
    assert!(solve(&mut search, &clauses, 0));
}

#[test]
fn multiples_of_a_comparison_share_an_atom() {
    let mut search = Driver::default();
    let [x, y] = [(); 2].map(|()| search.arith.new_variable(true));
    let Truth::Lit(lit) = search.truth(&at_most(&[(x, 2), (y, -4)], 7)) else { panic!("it has variables") };
    assert_eq!(search.truth(&at_most(&[(x, 1), (y, -2)], 3)), Truth::Lit(lit));
    assert_eq!(search.truth(&at_most(&[(x, -3), (y, 6)], -10)), Truth::Lit(!lit));
    assert_eq!(search.truth(&at_most(&[(x, 0)], -1)), Truth::Constant(false));
}
