//! The definitions of slack variables. Equal normalised forms share one slack, and so one row and one list of atoms.
//!
//! A definition mentions only unknowns, the variables that have no definition themselves.

use super::rational::Rational;
use super::simplex::Simplex;
use super::sum::{Form, Variable};
use crate::ids::IdVec;
use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;
use std::hash::BuildHasher;

#[derive(Clone, Debug, Default)]
pub(super) struct Forms {
    /// An unknown's form is the unknown itself.
    forms: IdVec<Variable, Form>,
    /// The slacks that mention each unknown, oldest first.
    users: IdVec<Variable, Vec<Variable>>,
    slacks: HashTable<Variable>,
}

impl Forms {
    pub fn len(&self) -> usize {
        self.forms.len()
    }

    pub fn new_unknown(&mut self, integer: bool, simplex: &mut Simplex) -> Variable {
        let unknown = simplex.push(&[], integer);
        self.forms.push(vec![(unknown, Rational::ONE)]);
        self.users.push(Vec::new())
    }

    /// The variable that equals a normalised form.
    pub fn intern(&mut self, form: Form, simplex: &mut Simplex) -> Variable {
        if let [(unknown, _)] = form[..] {
            return unknown;
        }
        let hash = FxBuildHasher.hash_one(&form);
        if let Some(&slack) = self.slacks.find(hash, |&slack| self.forms[slack] == form) {
            return slack;
        }
        let slack = simplex.push(&form, form.iter().all(|term| simplex.is_integer(term.0)));
        form.iter().for_each(|term| self.users[term.0].push(slack));
        self.forms.push(form);
        self.users.push(Vec::new());
        self.slacks.insert_unique(hash, slack, |&slack| FxBuildHasher.hash_one(&self.forms[slack]));
        slack
    }

    pub fn form(&self, variable: Variable) -> &Form {
        &self.forms[variable]
    }

    pub fn is_unknown(&self, variable: Variable) -> bool {
        self.forms[variable].len() == 1
    }

    pub fn users(&self, unknown: Variable) -> &[Variable] {
        &self.users[unknown]
    }

    /// Keeps the oldest `len` variables.
    pub fn truncate(&mut self, len: usize) {
        for variable in self.forms.ids().skip(len).rev() {
            let form = &self.forms[variable];
            if let Ok(entry) = self.slacks.find_entry(FxBuildHasher.hash_one(form), |&slack| slack == variable) {
                entry.remove();
                form.iter().for_each(|term| _ = self.users[term.0].pop());
            }
        }
        self.forms.truncate(len);
        self.users.truncate(len);
    }
}
