//! Which of the two notations for sets a script uses.

/// How the script has written its sets, which is how they are printed.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct SetNotation {
    /// It has named the sort `Set`.
    pub has_sort: bool,
    /// It has used one of cvc5's operators.
    pub has_set_operators: bool,
    /// It has applied an operator of arrays, or one of z3's, to a set.
    pub has_array_operators: bool,
}

impl SetNotation {
    /// Whether the sort is printed as `Set`.
    pub fn names_sort(self) -> bool {
        self.has_sort || self.has_set_operators
    }

    /// Whether values are printed as cvc5 prints them.
    pub fn lists_members(self) -> bool {
        self.has_set_operators || (self.has_sort && !self.has_array_operators)
    }
}
