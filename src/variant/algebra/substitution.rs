//! Simultaneous replacement of variables. Shared subterms are visited once.

use super::terms::{Args, Term, Terms};
use smallvec::{SmallVec, smallvec};

/// A variable and its image.
pub(crate) type Binding = (Term, Term);

pub(crate) struct Substitution<'t, 'a> {
    terms: &'t mut Terms<'a>,
    /// The variable bits of the domain.
    domain: u64,
}

impl<'t, 'a> Substitution<'t, 'a> {
    pub fn new(terms: &'t mut Terms<'a>, bindings: impl IntoIterator<Item = Binding>) -> Self {
        terms.forget_images();
        let mut domain = 0;
        for (variable, image) in bindings.into_iter().filter(|(variable, image)| variable != image) {
            domain |= terms.variable_bits(variable);
            terms.set_image(variable, image);
        }
        Self { terms, domain }
    }

    pub fn zipped(terms: &'t mut Terms<'a>, variables: &[Term], images: &[Term]) -> Self {
        Self::new(terms, variables.iter().copied().zip(images.iter().copied()))
    }

    /// Numbers `variables` consecutively from `first`.
    pub fn renaming(terms: &'t mut Terms<'a>, variables: &[Term], first: u32) -> Self {
        let renamed: Args = (first..).zip(variables).map(|(n, &old)| terms.variable(n, terms.sort(old))).collect();
        Self::zipped(terms, variables, &renamed)
    }

    #[inline]
    fn known(&self, term: Term) -> Option<Term> {
        if self.terms.variable_bits(term) & self.domain == 0 {
            return Some(term);
        }
        self.terms.image(term).or_else(|| self.terms.is_variable(term).then_some(term))
    }

    pub fn apply(&mut self, root: Term) -> Term {
        if let Some(image) = self.known(root) {
            return image;
        }
        let mut stack: SmallVec<[Term; 16]> = smallvec![root];
        let (mut args, mut image) = (Args::new(), root);
        while let Some(&term) = stack.last() {
            let height = stack.len();
            args.clear();
            for &arg in self.terms.args(term) {
                match self.known(arg) {
                    Some(image) => args.push(image),
                    None => stack.push(arg),
                }
            }
            if stack.len() == height {
                stack.pop();
                image = self.terms.apply(self.terms.symbol(term).expect("variables are known"), &args);
                self.terms.set_image(term, image);
            }
        }
        image
    }

    pub fn apply_all(&mut self, terms: &mut [Term]) {
        terms.iter_mut().for_each(|term| *term = self.apply(*term));
    }
}
