//! Which checker takes the lemmas of which rule.

use theory::Rule;

/// How a lemma is checked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Method {
    Calculus,
    Counting,
    Pigeonhole,
    Farkas,
    Trichotomy,
    Floor,
    Word,
    /// A refutation that uses such a lemma gets no certificate.
    Uncovered,
}

/// A rule that is not listed is not covered.
pub(super) fn method(rule: Rule) -> Method {
    use Rule::*;
    const METHODS: &[(Method, &[Rule])] = &[
        (Method::Calculus, &[Congruence, Inconsistent, Decompose, Clash, Cycle, Instantiate1, Instantiate2]),
        (Method::Calculus, &[Collapse1, Collapse2, Refine, Empty, Split1, Split2]),
        (Method::Calculus, &[Distinct, Transitivity, Subterm, SelectorPath, Lifting]),
        (Method::Pigeonhole, &[Pigeonhole]),
        (Method::Counting, &[Cardinality]),
        (Method::Farkas, &[Bound, Farkas]),
        (Method::Trichotomy, &[Trichotomy]),
        (Method::Floor, &[Floor]),
        (Method::Word, &[Word]),
    ];
    METHODS.iter().find(|(_, rules)| rules.contains(&rule)).map_or(Method::Uncovered, |&(method, _)| method)
}
