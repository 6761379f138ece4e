//! Reads clauses and theory lines, and asserts them.
//!
//! The header is only a hint: nothing is allocated on its word, and wrong counts get a warning. But no text
//! that looks like a part of the problem is passed over, and a file that is evidently cut off is refused.

use crate::read::smtlib::{self, Cause, Fault, Interpreter, Res, Source, elaborate, is_line_end, is_space, reader};
use crate::term::{Op, SortId, TermId, Terms};
use bumpalo::Bump;
use rustc_hash::FxHashMap;

/// The highest variable. A model lists every variable up to the highest.
const MAX_VARIABLE: u64 = 100_000_000;

#[derive(Debug, Default)]
pub(super) struct Variables {
    /// The terms for the positive and the negative literal.
    literals: FxHashMap<u32, [TermId; 2]>,
    highest: u32,
    /// Whether the problem is more than its clauses.
    has_theory: bool,
}

impl Variables {
    pub fn count(&self) -> u32 {
        self.highest
    }

    /// Nothing for a variable that the problem does not mention.
    pub fn term(&self, number: u32) -> Option<TermId> {
        self.literals.get(&number).map(|literals| literals[0])
    }

    /// The number of each variable's constant, if the problem is plain clauses.
    pub fn plain(&self) -> Option<FxHashMap<TermId, u32>> {
        (!self.has_theory).then(|| self.literals.iter().map(|(&number, literals)| (literals[0], number)).collect())
    }

    /// The literals of a variable. A new one becomes `meaning`, or else a constant of its own.
    fn literals(&mut self, terms: &mut Terms, number: u32, meaning: Option<TermId>) -> [TermId; 2] {
        self.highest = self.highest.max(number);
        self.has_theory |= meaning.is_some();
        *self.literals.entry(number).or_insert_with(|| {
            let term = meaning.unwrap_or_else(|| terms.fresh_constant(SortId::BOOL));
            [term, terms.not(term)]
        })
    }
}

fn mistake(at: usize, message: &str) -> Box<Fault> {
    Fault::new(at, Cause::Mistake, message)
}

/// Moves to the next word on this line, and returns its first byte.
fn next_word(source: &mut Source) -> Option<u8> {
    source.skip_spaces(|byte| !is_line_end(byte)).filter(|&byte| !is_line_end(byte))
}

/// The next word on this line, as far as it is ASCII.
fn word<'s>(source: &'s mut Source) -> &'s [u8] {
    next_word(source);
    let start = source.position();
    source.skip_while(|byte| byte.is_ascii_graphic());
    source.since(start)
}

/// The digits at the position, which must end their word. Too many saturate.
#[inline]
fn natural(source: &mut Source, expected: &str) -> Res<u64> {
    let start = source.position();
    let next = source.skip_while(|byte| byte.is_ascii_digit());
    if source.position() == start || (next.is_some_and(|byte| !is_space(byte)) && source.wide_space().is_none()) {
        return Err(mistake(start, expected));
    }
    Ok(source
        .since(start)
        .iter()
        .fold(0u64, |sum, digit| sum.saturating_mul(10).saturating_add(u64::from(digit - b'0'))))
}

#[inline]
fn variable(source: &mut Source, expected: &str) -> Res<u32> {
    let at = source.position();
    match natural(source, expected)? {
        number @ ..=MAX_VARIABLE => Ok(number as u32),
        _ => Err(Fault::new(at, Cause::Unsupported, format!("this is beyond the limit of {MAX_VARIABLE} variables"))),
    }
}

/// The counts of variables and clauses after `p`.
fn header(source: &mut Source) -> Res<(u32, u64)> {
    const EXPECTED: &str = "expected p cnf VARIABLES CLAUSES";
    let at = source.position();
    if word(source) != b"p" || !word(source).eq_ignore_ascii_case(b"cnf") {
        return Err(mistake(at, EXPECTED));
    }
    next_word(source);
    let variables = variable(source, EXPECTED)?;
    next_word(source);
    let clauses = natural(source, EXPECTED)?;
    match next_word(source) {
        None | Some(b'c' | b'C') => Ok((variables, clauses)),
        Some(_) => Err(mistake(source.position(), "the header has more than its two numbers")),
    }
}

/// Whether a comment that starts with `word` is a misspelt theory line. `next` starts the word after it.
fn is_misspelt(word: &[u8], next: Option<u8>) -> bool {
    let word = String::from_utf8_lossy(word).to_ascii_lowercase();
    let has_operand = matches!(next, Some(b'(' | b'0'..=b'9'));
    let is_near = |known: &str| word.starts_with(known) || strsim::damerau_levenshtein(&word, known) <= 1;
    ["@atom", "@decl"].into_iter().any(|known| word == known || (has_operand && is_near(known)))
}

/// A line that starts with `c`, up to its end.
fn comment(script: &mut Interpreter, source: &mut Source, variables: &mut Variables, arena: &Bump) -> Res<()> {
    source.advance();
    let first = next_word(source);
    let at = source.position();
    source.skip_while(|byte| first == Some(b'@') && (byte == b'@' || byte.is_ascii_alphabetic()));
    match source.since(at) {
        b"@decl" => {
            while let Some(command) = reader::read(source, &mut script.env.names, arena)? {
                smtlib::declare(script, &command, source)?;
            }
        }
        b"@atom" => {
            const EXPECTED: &str = "expected c @atom VARIABLE FORMULA, with a variable from 1 on";
            next_word(source);
            let number =
                Some(variable(source, EXPECTED)?).filter(|&number| number > 0).ok_or_else(|| mistake(at, EXPECTED))?;
            let env = &mut script.env;
            let sexp =
                reader::read(source, &mut env.names, arena)?.ok_or_else(|| mistake(source.position(), EXPECTED))?;
            let formula = elaborate::term(env, &sexp, Some(SortId::BOOL))?;
            let [term, _] = variables.literals(env.session.terms_mut(), number, Some(formula));
            if term != formula {
                let link = env.session.terms_mut().eq(term, formula);
                env.session.assert(link, false).map_err(|error| sexp.refused(error))?;
            }
            if let Some(extra) = reader::read(source, &mut env.names, arena)? {
                return Err(extra.mistake("expected the end of the line"));
            }
        }
        other => {
            let other = other.to_vec();
            if !other.is_empty() && is_misspelt(&other, next_word(source)) {
                return Err(mistake(at, "expected @atom or @decl"));
            }
            source.skip_while(|_| true);
        }
    }
    Ok(())
}

pub(super) fn problem(script: &mut Interpreter, source: &mut Source) -> Res<Variables> {
    let (mut variables, mut arena) = (Variables::default(), Bump::new());
    let (mut clause, mut clauses, mut claimed) = (Vec::new(), 0, None);
    let mut add_clause = |script: &mut Interpreter, clause: &mut Vec<TermId>| {
        let disjunction = script.env.session.terms_mut().make(Op::Or, clause);
        script.env.session.assert(disjunction, false).expect("a disjunction is a formula");
        clause.clear();
        clauses += 1;
    };
    let (mut is_in_trailer, mut text_end) = (false, source.position());
    while let Some(byte) = source.skip_spaces(|_| true) {
        source.release();
        match byte {
            b'c' | b'C' => {
                arena.reset();
                source.within_line(|line| comment(script, line, &mut variables, &arena))?;
            }
            // SATLIB's files end in `%` and a `0` that is no clause.
            b'%' => {
                is_in_trailer = true;
                source.advance();
                if !matches!(next_word(source), Some(b'-' | b'0'..=b'9')) {
                    source.skip_while(|byte| !is_line_end(byte));
                }
            }
            _ if is_in_trailer => {
                let at = source.position();
                if word(source) != b"0" {
                    return Err(mistake(at, "this comes after a % line, which ends the clauses"));
                }
            }
            b'p' if claimed.is_some() => return Err(mistake(source.position(), "this is a second header")),
            b'p' => claimed = Some((source.locate(source.position()), header(source)?)),
            _ => {
                if byte == b'-' {
                    source.advance();
                }
                match variable(source, "expected a literal or 0")? {
                    0 => add_clause(script, &mut clause),
                    number => {
                        let literals = variables.literals(script.env.session.terms_mut(), number, None);
                        clause.push(literals[usize::from(byte == b'-')]);
                    }
                }
            }
        }
        text_end = source.position();
    }
    let end = source.locate(text_end);
    let mut warnings = Vec::new();
    let is_open = !clause.is_empty();
    if is_open {
        add_clause(script, &mut clause);
        warnings.push((end, "the last clause does not end in 0".into()));
    }
    // A definition that uses a built-in relation brings its axioms.
    variables.has_theory |= script.env.session.assertions().count() as u64 != clauses;
    match claimed {
        None if clauses == 0 => return Err(mistake(source.position(), "expected p cnf VARIABLES CLAUSES")),
        None => warnings.push((end, "there is no header p cnf VARIABLES CLAUSES".into())),
        Some((_, (_, promised))) if clauses < promised && (clauses == 0 || (is_open && !is_in_trailer)) => {
            let place = if is_open { format!("in clause {clauses}") } else { "before the first clause".into() };
            return Err(mistake(text_end, &format!("the file is cut off {place} of {promised}")));
        }
        Some((at, (count, clause_count))) => {
            if variables.highest > count {
                warnings.push((
                    at,
                    format!("the header says {count} variables, but variable {} occurs", variables.highest),
                ));
            }
            if clauses != clause_count {
                warnings.push((at, format!("the header says {clause_count} clauses, but there are {clauses}")));
            }
            variables.highest = variables.highest.max(count);
        }
    }
    for (location, warning) in warnings {
        script.output.diagnose(&format!("{}: warning: {warning}", script.place(location)));
    }
    Ok(variables)
}
