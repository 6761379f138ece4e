//! Innermost rewriting. What is known of a term is kept for the whole command.

use super::rules::Rules;
use crate::variant::algebra::{Args, Binding, Printer, Substitution, Term, Terms};
use crate::variant::axioms::Matcher;
use crate::variant::meter::{Event, Meter, Metered};
use theory::ids::IdVec;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Status {
    #[default]
    Unseen,
    Reducible,
    /// Its normal form is that of a term which is being rewritten.
    Waiting,
    Normal(Term),
}

pub(crate) struct Rewriter<'a> {
    terms: Terms<'a>,
    rules: &'a Rules,
    meter: &'a Meter,
    status: IdVec<Term, Status>,
    matcher: Matcher,
    /// Terms in progress, each with the term that it became, once its arguments were normal.
    stack: Vec<(Term, Option<Term>)>,
}

impl<'a> Rewriter<'a> {
    pub fn new(terms: Terms<'a>, rules: &'a Rules, meter: &'a Meter) -> Self {
        Self { terms, rules, meter, status: IdVec::default(), matcher: Matcher::default(), stack: Vec::new() }
    }

    #[inline]
    pub fn terms(&self) -> &Terms<'a> {
        &self.terms
    }

    #[inline]
    pub fn terms_mut(&mut self) -> &mut Terms<'a> {
        &mut self.terms
    }

    pub fn rules(&self) -> &'a Rules {
        self.rules
    }

    pub fn meter(&self) -> &'a Meter {
        self.meter
    }

    /// `term` for a message, cut short if it is long.
    pub fn quote(&self, term: Term) -> String {
        const MOST_CHARACTERS: usize = 200;
        let mut text = String::new();
        let _ = Printer::new(&self.terms, &[]).write(term, &mut text, |_| Err(()));
        match text.char_indices().nth(MOST_CHARACTERS) {
            Some((end, _)) => format!("{}...", &text[..end]),
            None => text,
        }
    }

    #[inline]
    fn normal_form(&self, term: Term) -> Option<Term> {
        match self.status.get(term) {
            Some(&Status::Normal(normal)) => Some(normal),
            _ => self.terms.is_variable(term).then_some(term),
        }
    }

    pub fn normalize(&mut self, term: Term) -> Metered<Term> {
        if self.normal_form(term).is_none() {
            self.stack.clear();
            self.stack.push((term, None));
            if let Err(stop) = self.work_off() {
                let waiting = self.stack.iter().filter(|(_, successor)| successor.is_some());
                waiting.for_each(|&(term, _)| self.status[term] = Status::Reducible);
                return Err(stop);
            }
        }
        Ok(self.normal_form(term).expect("it has just been found"))
    }

    pub fn normalize_all(&mut self, terms: &mut [Term]) -> Metered<()> {
        terms.iter_mut().try_for_each(|term| self.normalize(*term).map(|normal| *term = normal))
    }

    /// Replaces each of `terms` by the normal form of its instance.
    pub fn evaluate(&mut self, bindings: &[Binding], terms: &mut [Term]) -> Metered<()> {
        Substitution::new(&mut self.terms, bindings.iter().copied()).apply_all(terms);
        self.normalize_all(terms)
    }

    fn work_off(&mut self) -> Metered<()> {
        let mut args = Args::new();
        while let Some(&(term, successor)) = self.stack.last() {
            if let Some(normal) = self.normal_form(successor.unwrap_or(term)) {
                *self.status.slot(term) = Status::Normal(normal);
                self.stack.pop();
                continue;
            }
            if *self.status.slot(term) == Status::Waiting {
                return Err(self.meter.give_up(format!("the equations do not terminate on {}", self.quote(term))));
            }
            self.meter.charge(1 + self.terms.args(term).len())?;
            let height = self.stack.len();
            args.clear();
            for &arg in self.terms.args(term) {
                match self.normal_form(arg) {
                    Some(normal) => args.push(normal),
                    None => self.stack.push((arg, None)),
                }
            }
            if self.stack.len() > height {
                continue;
            }
            let successor = if args[..] != *self.terms.args(term) {
                self.terms.apply(self.terms.symbol(term).expect("variables are normal"), &args)
            } else if let Some(right) = self.rules.find(&mut self.terms, self.meter, &mut self.matcher, term)? {
                self.meter.count(Event::Rewrite);
                Substitution::new(&mut self.terms, self.matcher.bindings().iter().copied()).apply(right)
            } else {
                self.status[term] = Status::Normal(term);
                continue;
            };
            self.status[term] = Status::Waiting;
            self.stack[height - 1].1 = Some(successor);
            self.stack.push((successor, None));
        }
        Ok(())
    }

    /// Cheaper than finding the normal forms.
    pub fn is_any_reducible(&mut self, roots: &[Term]) -> Metered<bool> {
        self.stack.clear();
        self.stack.extend(roots.iter().map(|&root| (root, None)));
        while let Some(&(term, _)) = self.stack.last() {
            match self.normal_form(term) {
                Some(normal) if normal == term => drop(self.stack.pop()),
                Some(_) => return Ok(true),
                None if *self.status.slot(term) == Status::Reducible => return Ok(true),
                None => {
                    self.meter.charge(1 + self.terms.args(term).len())?;
                    let height = self.stack.len();
                    for &arg in self.terms.args(term) {
                        if self.normal_form(arg) != Some(arg) {
                            self.stack.push((arg, None));
                        }
                    }
                    if self.stack.len() == height {
                        let rule = self.rules.find(&mut self.terms, self.meter, &mut self.matcher, term)?;
                        self.status[term] = if rule.is_some() { Status::Reducible } else { Status::Normal(term) };
                    }
                }
            }
        }
        Ok(false)
    }
}
