//! Reads certificates. Nothing in one is believed: every term is checked to be well-sorted, and every table is
//! bounded by the length of the text.

use super::names::{CertificateNames, Symbol, is_numeric};
use super::words;
use crate::budget::Budget;
use crate::check::failure::Failure;
use crate::check::proof::{ClauseOrigin, Proof};
use crate::check::propagate::ClauseId;
use crate::check::{array, set};
use crate::size::{SizeAxiom, SizeRule};
use crate::term::word_op;
use crate::term::{
    Inference, InferenceRule, Op, SortId, TermId, Terms, arith_op, boolean_op, datatype_op, quantifier_op,
};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use rustc_hash::FxHashMap;
use theory::ids::{Id, IdVec};
use theory::{Lit, Rule, Var};

/// The first line of a certificate.
pub(crate) const HEADER: &str = "c @certificate 1";

/// The part of a certificate that refutes one check.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Section<'a> {
    /// Which check of the input, from 1.
    pub check: usize,
    /// How many lines come before the text.
    pub line: usize,
    pub text: &'a str,
}

/// A line that is read word by word. A parenthesis is a word.
pub(in crate::check) struct Line<'a> {
    pub number: usize,
    text: &'a str,
    /// Where the last word starts and ends.
    word: std::ops::Range<usize>,
}

/// The lines of `text`, which may end in LF, CR LF or CR, with their ends.
pub(in crate::check) fn lines(mut text: &str, before: usize) -> impl Iterator<Item = Line<'_>> {
    (before + 1..).map_while(move |number| {
        let end = text.bytes().position(|byte| matches!(byte, b'\n' | b'\r'));
        let line;
        (line, text) = text.split_at(end.map_or(text.len(), |at| at + 1 + usize::from(text[at..].starts_with("\r\n"))));
        (!line.is_empty()).then_some(Line { number, text: line, word: 0..0 })
    })
}

impl<'a> Line<'a> {
    /// The next word, which is empty at the end of the line.
    pub fn word(&mut self) -> &'a str {
        let rest = self.text[self.word.end..].trim_ascii_start();
        let start = self.text.len() - rest.len();
        let end = rest.bytes().position(|byte| byte.is_ascii_whitespace() || matches!(byte, b'(' | b')'));
        self.word = start..start + end.map_or(rest.len(), |end| end.max(1));
        &self.text[self.word.clone()]
    }

    pub fn peek(&mut self) -> &'a str {
        let before = self.word.clone();
        let word = self.word();
        self.word = before;
        word
    }

    /// A complaint about the last word.
    fn reject(&self, complaint: &str) -> Failure {
        let column = self.text[..self.word.start].trim_end_matches(['\n', '\r']).chars().count() + 1;
        Failure::Rejected(format!("line {}, column {column}: {complaint}", self.number))
    }

    fn expect(&mut self, word: &str) -> Result<(), Failure> {
        match word {
            _ if self.word() == word => Ok(()),
            "" => Err(self.reject("expected the end of the line")),
            _ => Err(self.reject(&format!("expected {word}"))),
        }
    }

    fn count(&mut self) -> Result<usize, Failure> {
        self.word().parse::<u32>().map(|count| count as usize).map_err(|_| self.reject("expected a number"))
    }

    /// The rest of the line as a clause over `vars` variables.
    pub fn clause(&mut self, vars: usize, lits: &mut Vec<Lit>) -> Result<(), Failure> {
        lits.clear();
        loop {
            let number: i64 = self.word().parse().map_err(|_| self.reject("expected a literal or 0"))?;
            match number.unsigned_abs() {
                0 => return self.expect(""),
                var if var > vars as u64 => return Err(self.reject("there is no such variable")),
                var => lits.push(Var::from_index(var as usize - 1).lit(number > 0)),
            }
        }
    }

    /// The word after `c` if it starts with `@`. Of any other comment or blank line, nothing is left to read.
    fn directive(&mut self) -> Option<&'a str> {
        if self.peek() == "c" {
            self.word();
            if self.peek().starts_with('@') {
                return Some(self.word());
            }
            self.word = self.text.len()..self.text.len();
        }
        None
    }
}

/// The sections of a certificate, by increasing check.
pub(crate) fn sections(text: &str) -> Result<Vec<Section<'_>>, Failure> {
    let text = text.trim_start_matches('\u{feff}');
    let (mut sections, mut has_header, mut offset) = (Vec::<Section>::new(), false, 0);
    let mut start = 0;
    for mut line in lines(text, 0) {
        offset += line.text.len();
        match (line.directive(), sections.last_mut()) {
            (Some("@certificate"), _) if !has_header => {
                if line.count()? != 1 {
                    return Err(line.reject("only certificates of version 1 can be read"));
                }
                line.expect("")?;
                has_header = true;
            }
            (Some("@check"), last) if has_header => {
                let check = line.count()?;
                if check <= last.map_or(0, |last| last.check) {
                    return Err(line.reject("checks are numbered from 1, in increasing order"));
                }
                line.expect("")?;
                sections.push(Section { check, line: line.number, text: "" });
                start = offset;
            }
            (_, Some(last)) => last.text = &text[start..offset],
            (None, None) if line.word().is_empty() => {}
            _ => return Err(line.reject(&format!("expected {}", if has_header { "c @check" } else { HEADER }))),
        }
    }
    if sections.is_empty() { Err(Failure::Rejected("it holds no refutation".into())) } else { Ok(sections) }
}

fn is_well_sorted(terms: &Terms, op: Op, args: &[TermId]) -> bool {
    let given = || args.iter().map(|&arg| terms.sort(arg));
    let all = |sort| given().all(|other| other == sort);
    let alike = || all(terms.sort(args[0]));
    match (op, args.len()) {
        (Op::False | Op::True, 0) | (Op::Not, 1) | (Op::And | Op::Or, _) => all(SortId::BOOL),
        (Op::Eq, 2) | (Op::Distinct, 2..) => alike(),
        (Op::Ite, 3) => terms.sort(args[0]) == SortId::BOOL && terms.sort(args[1]) == terms.sort(args[2]),
        (Op::App(func), _) => given().eq(terms.func(func).domain.iter().copied()),
        (Op::Ctor(ctor), _) => given().eq(terms.sorts.field_sorts(ctor)),
        (Op::Sel(sel), 1) => all(terms.sorts.ctor(terms.sorts.sel(sel).ctor).sort),
        (Op::Is(ctor), 1) => all(terms.sorts.ctor(ctor).sort),
        (Op::Below, 2) => true,
        (word_op!(), _) => false,
        (Op::Size | Op::Length, 1) => terms.sorts.is_datatype(terms.sort(args[0])),
        (Op::Add | Op::Mul, 2..) | (Op::Le | Op::Lt, 2) => all(SortId::INT) || all(SortId::REAL),
        (Op::IntDiv | Op::Mod, 2) | (Op::ToReal, 1) => all(SortId::INT),
        (Op::Div, 2) | (Op::ToInt, 1) => all(SortId::REAL),
        (Op::Array(_), _) => false,
        #[allow(unreachable_patterns)]
        (Op::Abstract(_) | Op::String(_) | boolean_op!() | quantifier_op!() | datatype_op!() | arith_op!(), _) => false,
    }
}

struct TermReader<'a> {
    terms: &'a mut Terms,
    symbols: FxHashMap<String, Symbol>,
    numbered: FxHashMap<usize, TermId>,
}

impl TermReader<'_> {
    fn apply(&mut self, line: &Line, head: &str, args: &[TermId]) -> Result<TermId, Failure> {
        match self.symbols.get(head) {
            Some(&Symbol::Whole(term)) if args.is_empty() => Ok(term),
            Some(&Symbol::Op(op)) if is_well_sorted(self.terms, op, args) => Ok(self.terms.make(op, args)),
            Some(&Symbol::Op(op))
                if let Some(op) = self.terms.as_array_op(op)
                    && let Some(term) = array::application(self.terms, op, args) =>
            {
                Ok(term)
            }
            Some(_) => Err(line.reject(&format!("these arguments do not fit {head} as the input declares it"))),
            None if let Some(term) = words::apply(self.terms, head, args) => Ok(term),
            None => Err(line.reject(&format!("the input's assertions have no symbol {}", head.escape_debug()))),
        }
    }

    fn leaf(&mut self, line: &mut Line) -> Result<TermId, Failure> {
        let word = line.word();
        if let Some(number) = word.strip_prefix('#') {
            let term = number.parse().ok().and_then(|number| self.numbered.get(&number));
            return term.copied().ok_or_else(|| line.reject("no earlier line defines this number"));
        }
        if !is_numeric(word) {
            let is_missing = matches!(word, "" | "(" | ")");
            return if is_missing { Err(line.reject("expected a term")) } else { self.apply(line, word, &[]) };
        }
        let (sort, (above, below)) = word.split_once('/').map_or((SortId::INT, (word, "1")), |two| (SortId::REAL, two));
        match (above.parse::<IBig>(), below.parse::<UBig>()) {
            (Ok(above), Ok(below)) if !below.is_zero() => Ok(self.terms.number(sort, RBig::from_parts(above, below))),
            _ => Err(line.reject("expected a number")),
        }
    }

    /// Leaves up to the word `end`.
    fn leaves(&mut self, line: &mut Line, end: &str) -> Result<Vec<TermId>, Failure> {
        let mut leaves = Vec::new();
        while line.peek() != end {
            leaves.push(self.leaf(line)?);
        }
        line.word();
        Ok(leaves)
    }

    /// Its new constants are numbered from the number after its name.
    fn axiom(&mut self, line: &mut Line, budget: &Budget) -> Result<SizeAxiom, Failure> {
        let name = line.word();
        let &(kind, _) = SizeRule::NAMES
            .iter()
            .find(|named| named.1 == name)
            .ok_or_else(|| line.reject("there is no such axiom"))?;
        let (first, subject) = (line.count()?, self.leaves(line, "")?);
        let axiom = SizeAxiom::new(self.terms, kind, subject, budget)?
            .ok_or_else(|| line.reject("this axiom does not hold"))?;
        if (first..).zip(&axiom.constants).any(|(number, &constant)| self.numbered.insert(number, constant).is_some()) {
            return Err(line.reject("the number of a new constant is defined already"));
        }
        Ok(axiom)
    }

    /// Its products are numbered from the number after its name. Every leaf is a term without free variables.
    fn inference(&mut self, line: &mut Line) -> Result<Inference, Failure> {
        let name = line.word();
        let rule = InferenceRule::NAMES.iter().find(|named| named.1 == name);
        let &(rule, _) = rule.ok_or_else(|| line.reject("there is no such inference"))?;
        let (first, subject, values) = (line.count()?, self.leaf(line)?, self.leaves(line, "")?);
        let terms = &mut *self.terms;
        let inference = match rule {
            InferenceRule::Axiom
                if values.is_empty() && (array::is_axiom(terms, subject) || set::is_axiom(terms, subject)) =>
            {
                Some(Inference::axiom(subject))
            }
            _ => Inference::new(terms, rule, subject, &values).map_err(|error| line.reject(&error.to_string()))?,
        };
        let inference = inference.ok_or_else(|| line.reject("this inference does not apply to these terms"))?;
        if (first..).zip(inference.products(terms)).any(|(number, term)| self.numbered.insert(number, term).is_some()) {
            return Err(line.reject("the number of a new term is defined already"));
        }
        Ok(inference)
    }

    fn definition(&mut self, line: &mut Line) -> Result<(usize, TermId), Failure> {
        let number = line.count()?;
        if self.numbered.contains_key(&number) {
            return Err(line.reject("this number is defined already"));
        }
        let term = if line.peek() == "(" {
            line.word();
            let (head, at) = (line.word(), line.word.clone());
            let args = self.leaves(line, ")")?;
            self.apply(&Line { word: at, ..*line }, head, &args)?
        } else {
            self.leaf(line)?
        };
        self.numbered.insert(number, term);
        Ok((number, term))
    }
}

/// The axioms, the inferences, the proof, and the formulas that its variables stand for.
type CertificateParts = (Vec<SizeAxiom>, Vec<Inference>, Proof, IdVec<Var, TermId>);

pub(in crate::check) fn read(
    terms: &mut Terms,
    query: &[TermId],
    section: &Section,
    budget: &Budget,
) -> Result<CertificateParts, Failure> {
    let symbols = CertificateNames::new(terms, query).into_symbols();
    let mut reader = TermReader { terms, symbols, numbered: FxHashMap::default() };
    let (mut atoms, mut definitions) = (FxHashMap::default(), IdVec::default());
    let (mut proof, mut lits, mut witness) = (Proof::default(), Vec::new(), Vec::new());
    let (mut origin, mut promised, mut axioms, mut inferences) = (None, None, Vec::new(), Vec::new());
    for mut line in lines(section.text, section.line) {
        budget.poll()?;
        match (line.directive(), promised) {
            (Some("@term"), None) => _ = reader.definition(&mut line)?,
            (Some("@size"), None) => axioms.push(reader.axiom(&mut line, budget)?),
            (Some("@infer"), None) => inferences.push(reader.inference(&mut line)?),
            (Some("@atom"), None) => match reader.definition(&mut line)? {
                (var, formula) if reader.terms.sort(formula) == SortId::BOOL => _ = atoms.insert(var, formula),
                _ => return Err(line.reject("an atom must be a formula")),
            },
            (Some("@input"), Some(_)) => origin = Some(ClauseOrigin::Input),
            (Some("@learnt"), Some(_)) => origin = Some(ClauseOrigin::Learnt),
            (Some("@lemma"), Some(_)) => {
                let name = line.word();
                let rule = Rule::ALL.iter().find(|rule| rule.name() == name);
                origin = Some(ClauseOrigin::Lemma(*rule.ok_or_else(|| line.reject("there is no such rule"))?));
                witness = reader.leaves(&mut line, "")?;
            }
            (Some("@delete"), Some(_)) => {
                if !line.count()?.checked_sub(1).is_some_and(|index| proof.delete(ClauseId::from_index(index))) {
                    return Err(line.reject("there is no such clause to delete"));
                }
            }
            (Some(_), _) => return Err(line.reject("this directive is unknown or out of place")),
            (None, _) if line.peek().is_empty() => {}
            (None, None) => {
                line.expect("p").and_then(|()| line.expect("cnf"))?;
                for var in 1..=line.count()? {
                    definitions.push(*atoms.get(&var).ok_or_else(|| line.reject(&format!("{var} has no @atom line")))?);
                }
                promised = Some(line.count()?);
            }
            (None, Some(_)) => {
                let from = origin.ok_or_else(|| line.reject("expected c @input, c @lemma or c @learnt"))?;
                line.clause(definitions.len(), &mut lits)?;
                let id = proof.add(from, &lits, line.number);
                proof.set_witness(id, std::mem::take(&mut witness));
            }
        }
        line.expect("")?;
    }
    let is_complete = proof.ids().next_back().is_some_and(|last| proof.lits(last).is_empty());
    if promised != Some(proof.ids().len()) || !is_complete {
        let (check, expected) = (section.check, "as many clauses as its p line says, the last of them empty");
        return Err(Failure::Rejected(format!("the section for check {check} must have {expected}")));
    }
    Ok((axioms, inferences, proof, definitions))
}
