//! Each of the paper's rules fires, and explains itself.

use super::{Fixture, LEAF, NODE, set};
use crate::{FinalCheck, Predicate, Rule};

#[test]
fn congruence_joins_applications_and_names_only_the_arguments() {
    let mut t = Fixture::new();
    let [x, y, z] = t.leaves(t.tree);
    let [fx, fy] = [x, y].map(|arg| t.theory.apply(t.f, &[arg]));
    let (same, unrelated, images) = (t.eq(x, y), t.eq(y, z), t.eq(fx, fy));
    t.assume(&[unrelated, same]).unwrap();
    assert_eq!(t.causes(images), [same]);
}

#[test]
fn a_merge_across_a_disequality_is_inconsistent() {
    let mut t = Fixture::new();
    let [x, y, z] = t.leaves(t.tree);
    let lits = [!t.eq(x, z), t.eq(x, y), t.eq(y, z)];
    t.refutes(&lits, Rule::Inconsistent);
}

#[test]
fn a_disequality_carries_over_to_equal_terms() {
    let mut t = Fixture::new();
    let [x, y, z] = t.leaves(t.tree);
    let (apart, same, carried) = (!t.eq(x, z), t.eq(x, y), !t.eq(y, z));
    t.assume(&[same, apart]).unwrap();
    assert_eq!(t.causes(carried), set(&[same, apart]));
}

#[test]
fn a_disequality_carries_over_to_the_class_that_its_side_joins() {
    let mut t = Fixture::new();
    let [x, y, z] = t.leaves(t.tree);
    // These make the class of `y` the heavier one, whose atoms a merge does not visit.
    for other in t.leaves::<4>(t.tree) {
        t.eq(y, other);
    }
    let (apart, same, carried) = (!t.eq(x, z), t.eq(x, y), !t.eq(y, z));
    t.assume(&[apart]).unwrap();
    t.assume(&[same]).unwrap();
    assert_eq!(t.causes(carried), set(&[same, apart]));
}

#[test]
fn a_class_keeps_the_selectors_of_either_side_of_a_merge() {
    for selected in 0..2 {
        let mut t = Fixture::new();
        let [x, y, z] = t.leaves(t.tree);
        t.select(NODE, 0, [x, y][selected]);
        // These make the other class the heavier one.
        for other in t.leaves::<4>(t.tree) {
            t.eq([y, x][selected], other);
        }
        let lits = [t.eq(x, y), t.eq(y, z), t.is(z, NODE)];
        lits.iter().for_each(|&lit| t.assume(&[lit]).unwrap());
        assert!(t.theory.constructor_term(z).is_some());
    }
}

#[test]
fn decompose_equates_the_fields() {
    let mut t = Fixture::new();
    let [a, b, c, d] = t.leaves(t.tree);
    let (first, second) = (t.construct(t.tree, NODE, &[a, b]), t.construct(t.tree, NODE, &[c, d]));
    let (whole, rights, crossed) = (t.eq(first, second), t.eq(b, d), t.eq(a, d));
    t.assume(&[whole]).unwrap();
    assert_eq!(t.causes(rights), [whole]);
    assert!(!t.host.trail.contains(&crossed));
}

#[test]
fn different_constructors_clash() {
    let mut t = Fixture::new();
    let [x, y] = t.leaves(t.tree);
    let (leaf, node) = (t.construct(t.tree, LEAF, &[]), t.construct(t.tree, NODE, &[y, y]));
    let lits = [t.eq(x, leaf), t.eq(x, node)];
    t.refutes(&lits, Rule::Clash);
}

#[test]
fn a_cycle_is_explained_by_its_path_alone() {
    let mut t = Fixture::new();
    let [x, y, z, w] = t.leaves(t.tree);
    let [over_y, over_x, over_w] = [[z, y], [x, z], [w, w]].map(|args| t.construct(t.tree, NODE, &args));
    let aside = t.eq(z, over_w);
    t.assume(&[aside]).unwrap();
    let lits = [t.eq(x, over_y), t.eq(y, over_x)];
    t.refutes(&lits, Rule::Cycle);
}

#[test]
fn a_long_cycle_is_found_when_its_last_link_closes() {
    let mut t = Fixture::new();
    let cells: [_; 500] = t.leaves(t.tree);
    let mut links = Vec::new();
    for (position, &cell) in cells.iter().enumerate() {
        let next = cells[(position + 1) % cells.len()];
        let node = t.construct(t.tree, NODE, &[next, next]);
        links.push(t.eq(cell, node));
    }
    t.assume(&links[1..]).unwrap();
    let (clause, rule) = t.assume(&links[..1]).unwrap_err();
    assert_eq!((clause.len(), rule), (500, Rule::Cycle));
}

#[test]
fn collapse_gives_the_field_on_the_right_constructor_only() {
    let mut t = Fixture::new();
    let [x, y, a, b] = t.leaves(t.tree);
    let (node, right_x, right_y) = (t.construct(t.tree, NODE, &[a, b]), t.select(NODE, 1, x), t.select(NODE, 1, y));
    let (built, collapsed, y_is_leaf) = (t.eq(x, node), t.eq(right_x, b), t.is(y, LEAF));
    t.assume(&[built, y_is_leaf]).unwrap();
    assert_eq!(t.causes(collapsed), [built]);
    assert_eq!(t.theory.root(right_y), right_y);
}

#[test]
fn instantiate_1_builds_a_term_from_its_selectors() {
    let mut t = Fixture::new();
    let [x] = t.leaves(t.tree);
    let left = t.select(NODE, 0, x);
    let lits = [t.is(x, NODE), t.eq(left, x)];
    t.refutes(&lits, Rule::Cycle);
    assert_eq!(t.theory.counts().get(Rule::Instantiate1), 1);
}

#[test]
fn an_infinite_constructor_without_selectors_is_not_instantiated() {
    let mut t = Fixture::new();
    let [x] = t.leaves(t.tree);
    let is_node = t.is(x, NODE);
    t.assume(&[is_node]).unwrap();
    assert_eq!(t.final_check(), FinalCheck::Consistent);
    assert_eq!(t.theory.constructor_term(x), None);
}

#[test]
fn instantiate_2_expands_a_finite_constructor() {
    let mut t = Fixture::new();
    let [p] = t.leaves(t.pair);
    t.propagate().unwrap();
    assert_eq!(t.theory.constructor_term(p).map(|term| t.theory.args(term).len()), Some(2));
    assert_eq!(t.theory.counts().get(Rule::Instantiate2), 1);
}

#[test]
fn refine_implies_the_last_constructor_across_a_class() {
    let mut t = Fixture::new();
    let [x, y] = t.leaves(t.colour);
    let (causes, last) = ([!t.is(x, 0), !t.is(y, 1), t.eq(x, y)], t.is(x, 2));
    t.assume(&causes).unwrap();
    assert_eq!(t.causes(last), set(&causes));
}

#[test]
fn a_disequality_with_a_constant_refines_the_label() {
    let mut t = Fixture::new();
    let [x, y] = t.leaves(t.colour);
    let (causes, excluded) = ([!t.eq(x, y), t.is(y, 1)], !t.is(x, 1));
    t.assume(&causes).unwrap();
    assert_eq!(t.causes(excluded), set(&causes));
}

#[test]
fn an_empty_label_is_a_conflict() {
    let mut t = Fixture::new();
    let [x] = t.leaves(t.colour);
    let lits = [t.theory.domain(x, [0, 1], &mut t.host), !t.is(x, 0), !t.is(x, 1)];
    t.refutes(&lits, Rule::Empty);
}

#[test]
fn split_1_starts_at_the_far_end_of_a_chain() {
    let mut t = Fixture::new();
    let [x] = t.leaves(t.tree);
    let near = t.select(NODE, 0, x);
    let far = t.select(NODE, 0, near);
    t.select(NODE, 0, far);
    t.propagate().unwrap();
    let FinalCheck::Decide(lit) = t.final_check() else { panic!("no split") };
    assert_eq!(t.theory.predicate(lit.var()), Some(Predicate::Member(far, vec![LEAF])));
}

#[test]
fn split_2_takes_the_class_with_fewest_constructors_left() {
    let mut t = Fixture::new();
    let [_, y, _] = t.leaves(t.colour);
    let not_red = !t.is(y, 0);
    t.assume(&[not_red]).unwrap();
    let decided = t.final_check();
    assert_eq!(decided, FinalCheck::Decide(t.is(y, 1)));
}

#[test]
fn distinct_notices_two_equal_members() {
    let mut t = Fixture::new();
    let nodes: [_; 5] = t.leaves(t.tree);
    let lits = [t.theory.distinct(&nodes, &mut t.host), t.eq(nodes[1], nodes[4])];
    t.refutes(&lits, Rule::Inconsistent);
}

#[test]
fn a_false_distinct_needs_an_equal_pair() {
    let mut t = Fixture::new();
    let [x, y, z] = t.leaves(t.tree);
    let lits = [!t.theory.distinct(&[x, y, z], &mut t.host), !t.eq(x, y), !t.eq(x, z), !t.eq(y, z)];
    t.assume(&lits).unwrap();
    assert_eq!(t.final_check(), FinalCheck::Continue);
    assert_eq!(t.host.lemmas, [(set(&lits.map(|lit| !lit)), Rule::Distinct)]);
}

#[test]
fn a_clique_larger_than_its_sort_is_one_lemma() {
    let mut t = Fixture::new();
    let nodes: [_; 4] = t.leaves(t.colour);
    let pairs = (0..4).flat_map(|a| (0..a).map(move |b| (a, b)));
    let apart: Vec<_> = pairs.map(|(a, b)| !t.eq(nodes[a], nodes[b])).collect();
    t.assume(&apart).unwrap();
    let conflict = (0..100).find_map(|_| {
        let conflict = t.assume(&[]).err();
        conflict.is_none().then(|| t.backtrack(1));
        conflict
    });
    assert_eq!(conflict, Some((set(&apart.iter().map(|&lit| !lit).collect::<Vec<_>>()), Rule::Cardinality)));
}
