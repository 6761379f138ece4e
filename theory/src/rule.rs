//! The names of inferences, shared by statistics, explanations and certificates.

macro_rules! rules {
    ($($(#[$doc:meta])* $rule:ident = $name:literal,)*) => {
        /// An inference rule. A lemma carries the rule of its last step.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Rule {
            $($(#[$doc])* $rule,)*
        }

        impl Rule {
            /// Every rule.
            pub const ALL: &[Rule] = &[$(Rule::$rule,)*];

            /// The name in statistics and certificates. Stored certificates depend on it.
            pub fn name(self) -> &'static str {
                match self {
                    $(Rule::$rule => $name,)*
                }
            }
        }
    };
}

rules! {
    /// Applications of one function to equal arguments are equal.
    Congruence = "congruence",
    /// Two terms are both equal and different.
    Inconsistent = "inconsistent",
    /// Equal applications of one constructor have equal arguments.
    Decompose = "decompose",
    /// Applications of different constructors are different.
    Clash = "clash",
    /// No term is a proper subterm of itself.
    Cycle = "cycle",
    /// A term with one possible constructor, and a selector of it applied, is built from its fields.
    Instantiate1 = "instantiate-1",
    /// A term with one possible constructor, a finite one, is built from its fields.
    Instantiate2 = "instantiate-2",
    /// A selector on its own constructor gives the field.
    Collapse1 = "collapse-1",
    /// A selector on another constructor gives what the selector semantics fix.
    Collapse2 = "collapse-2",
    /// A term's possible constructors shrink.
    Refine = "refine",
    /// A term has no possible constructor left.
    Empty = "empty",
    /// Decides whether a term has the constructor of a selector applied to it.
    Split1 = "split-1",
    /// Decides the constructor of a term that has only finite ones left.
    Split2 = "split-2",
    /// Terms that are not all distinct include an equal pair.
    Distinct = "distinct",
    /// A finite sort cannot hold more distinct terms than it has values.
    Cardinality = "cardinality",
    /// A chain of equalities joins its ends.
    Transitivity = "transitivity",
    /// A chain of constructor arguments leads to a proper subterm.
    Subterm = "subterm",
    /// Equal terms agree on the testers along a path of selectors.
    SelectorPath = "selector-path",
    /// Among more tuples than their sorts have values, two are equal.
    Pigeonhole = "pigeonhole",
    /// A comparison of `ite` terms agrees with the comparison of the branches that they equal.
    Lifting = "lifting",
    /// A bound on a linear form implies the weaker bounds on that form.
    Bound = "bound",
    /// A non-negative combination of bounds, each rounded if its form is an integer, is a false comparison of constants.
    Farkas = "farkas",
    /// Two numbers are equal if neither is greater.
    Trichotomy = "trichotomy",
    /// A quotient by a literal, or a number rounded down, is less than one below the exact value and not above it.
    Floor = "floor",
    /// What a store, a constant array or a map has at an index.
    Read = "read",
    /// Arrays, sets or bags that differ do so at some index.
    Extensionality = "extensionality",
    /// The size of a set or a bag adds up its members.
    CollectionSize = "collection-size",
    /// No value holds itself by way of an array, a set or a bag.
    Rank = "rank",
    /// An atom about words has the value of its circuit, or a word converts to this number.
    Word = "word",
}

/// How often each rule has been applied.
#[derive(Clone, Debug)]
pub struct RuleCounts([u64; Rule::ALL.len()]);

impl Default for RuleCounts {
    fn default() -> Self {
        Self([0; Rule::ALL.len()])
    }
}

impl RuleCounts {
    /// Counts one application of `rule`.
    #[inline]
    pub fn bump(&mut self, rule: Rule) {
        self.0[rule as usize] += 1;
    }

    /// Counts several applications of `rule`.
    pub fn add(&mut self, rule: Rule, times: u64) {
        self.0[rule as usize] += times;
    }

    /// The applications of `rule` so far.
    pub fn get(&self, rule: Rule) -> u64 {
        self.0[rule as usize]
    }
}
