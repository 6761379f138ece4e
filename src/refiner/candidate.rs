//! A complete assignment of the search, as refiners see it.

use crate::encode::Encoder;
use crate::model::Model;
use crate::term::Terms;

pub(crate) struct Candidate<'a> {
    pub encoder: &'a mut Encoder,
    model: Option<Model>,
}

impl<'a> Candidate<'a> {
    pub fn new(encoder: &'a mut Encoder) -> Self {
        Self { encoder, model: None }
    }

    /// Makes `model` that of the assignment, in place of one with arbitrary values for the free classes.
    pub fn set_model(&mut self, model: Model) {
        self.model = Some(model);
    }

    pub fn into_model(self, terms: &mut Terms) -> Model {
        self.model.unwrap_or_else(|| Model::new(terms, self.encoder))
    }
}
