//! Writes the section of a certificate that refutes one query.

use super::names::{CertificateNames, Symbol};
use super::words;
use crate::check::failure::Failure;
use crate::check::proof::{ClauseOrigin, Proof};
use crate::size::{SizeAxiom, SizeRule};
use crate::term::{Inference, InferenceRule, SortId, TermId, Terms};
use rustc_hash::{FxHashMap, FxHashSet};
use std::fmt::Write;
use theory::Var;
use theory::ids::{Id, IdVec};

struct Writer<'a> {
    terms: &'a Terms,
    names: CertificateNames,
    numbers: FxHashMap<TermId, usize>,
    out: String,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum LineKind {
    Axiom(usize),
    Term,
    Variable(Var),
    Inference(usize),
}

fn arguments(terms: &Terms, term: TermId) -> &[TermId] {
    if let Symbol::Op(_) = Symbol::of(terms, term) { terms.args(term) } else { &[] }
}

impl Writer<'_> {
    /// Writes a space and the number of `term`, or else its head.
    fn word(&mut self, term: TermId) -> Result<(), Failure> {
        self.out.push(' ');
        match self.numbers.get(&term) {
            Some(number) => _ = write!(self.out, "#{number}"),
            None => self.head(term)?,
        }
        Ok(())
    }

    fn head(&mut self, term: TermId) -> Result<(), Failure> {
        match self.terms.as_number(term) {
            Some(value) if self.terms.sort(term) == SortId::INT => _ = write!(self.out, "{}", value.numerator()),
            Some(value) => _ = write!(self.out, "{}/{}", value.numerator(), value.denominator()),
            None if let Some(head) = words::head(self.terms, term) => self.out.push_str(&head),
            None => {
                let word = self.names.word(Symbol::of(self.terms, term));
                self.out.push_str(word.ok_or_else(|| Failure::Uncovered("symbols that the input lacks".into()))?);
            }
        }
        Ok(())
    }

    fn define(&mut self, keyword: &str, number: usize, term: TermId) -> Result<(), Failure> {
        let _ = write!(self.out, "c {keyword} {number}");
        let args = arguments(self.terms, term);
        if args.is_empty() || self.numbers.contains_key(&term) {
            self.word(term)?;
        } else {
            self.out.push_str(" (");
            self.head(term)?;
            args.iter().try_for_each(|&arg| self.word(arg))?;
            self.out.push(')');
            self.numbers.insert(term, number);
        }
        self.out.push('\n');
        Ok(())
    }

    fn axiom(&mut self, axiom: &SizeAxiom, last: &mut usize) -> Result<(), Failure> {
        let name = SizeRule::NAMES.iter().find(|named| named.0 == axiom.kind).map_or("", |named| named.1);
        let _ = write!(self.out, "c @size {name} {}", *last + 1);
        axiom.subject.iter().try_for_each(|&term| self.word(term))?;
        self.out.push('\n');
        for &constant in &axiom.constants {
            *last += 1;
            self.numbers.insert(constant, *last);
        }
        Ok(())
    }

    fn inference(&mut self, inference: &Inference, last: &mut usize) -> Result<(), Failure> {
        let name = InferenceRule::NAMES.iter().find(|named| named.0 == inference.rule).map_or("", |named| named.1);
        let _ = write!(self.out, "c @infer {name} {}", *last + 1);
        [inference.subject].iter().chain(inference.operands()).try_for_each(|&term| self.word(term))?;
        self.out.push('\n');
        for product in inference.products(self.terms) {
            *last += 1;
            self.numbers.insert(product, *last);
        }
        Ok(())
    }

    /// States the axioms and inferences, and defines the variables and the terms in them and in `witnesses`, each after its arguments.
    fn definitions(
        &mut self,
        (axioms, inferences): (&[SizeAxiom], &[Inference]),
        definitions: &IdVec<Var, TermId>,
        witnesses: Vec<TermId>,
    ) -> Result<(), Failure> {
        let (mut stack, mut seen) = ([definitions.as_ref(), &witnesses].concat(), FxHashSet::default());
        stack.extend(axioms.iter().flat_map(|axiom| &axiom.subject));
        let mut lines: Vec<(TermId, LineKind)> =
            definitions.ids().map(|var| (definitions[var], LineKind::Variable(var))).collect();
        let place = |axiom: &SizeAxiom| axiom.constants.first().copied().unwrap_or(axiom.formula);
        lines.extend(axioms.iter().enumerate().map(|(position, axiom)| (place(axiom), LineKind::Axiom(position))));
        for (position, inference) in inferences.iter().enumerate() {
            let newest = inference.operands().iter().fold(inference.subject, |newest, &term| newest.max(term));
            stack.extend([inference.subject].iter().chain(inference.operands()));
            lines.push((newest, LineKind::Inference(position)));
        }
        let defined: FxHashSet<TermId> = definitions.as_ref().iter().copied().collect();
        while let Some(term) = stack.pop() {
            if !arguments(self.terms, term).is_empty() && seen.insert(term) {
                stack.extend(arguments(self.terms, term));
                lines.extend((!defined.contains(&term)).then_some((term, LineKind::Term)));
            }
        }
        lines.sort_unstable();
        let mut last = definitions.len();
        for (term, line) in lines {
            last += usize::from(line == LineKind::Term);
            match line {
                LineKind::Axiom(position) => self.axiom(&axioms[position], &mut last)?,
                LineKind::Inference(position) => self.inference(&inferences[position], &mut last)?,
                LineKind::Term => self.define("@term", last, term)?,
                LineKind::Variable(var) => self.define("@atom", var.index() + 1, term)?,
            }
        }
        Ok(())
    }
}

pub(in crate::check) fn write(
    terms: &mut Terms,
    query: &[TermId],
    added: (&[SizeAxiom], &[Inference]),
    proof: &Proof,
    definitions: &IdVec<Var, TermId>,
) -> Result<String, Failure> {
    let names = CertificateNames::new(terms, query);
    let mut writer = Writer { terms, names, numbers: FxHashMap::default(), out: String::new() };
    writer.definitions(added, definitions, proof.ids().flat_map(|id| proof.witness(id)).copied().collect())?;
    let _ = writeln!(writer.out, "p cnf {} {}", definitions.len(), proof.ids().len());
    let mut last = None;
    for id in proof.ids() {
        for old in proof.deleted_before(id) {
            let _ = writeln!(writer.out, "c @delete {}", old.number());
        }
        match proof.origin(id) {
            ClauseOrigin::Lemma(rule) => {
                writer.out.extend(["c @lemma ", rule.name()]);
                proof.witness(id).iter().try_for_each(|&term| writer.word(term))?;
                writer.out.push('\n');
            }
            origin if last == Some(origin) => {}
            ClauseOrigin::Input => writer.out.push_str("c @input\n"),
            ClauseOrigin::Learnt => writer.out.push_str("c @learnt\n"),
        }
        last = Some(proof.origin(id));
        proof.lits(id).iter().for_each(|lit| _ = write!(writer.out, "{} ", lit.to_dimacs()));
        writer.out.push_str("0\n");
    }
    Ok(writer.out)
}
