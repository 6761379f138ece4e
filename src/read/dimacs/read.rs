//! Reads clauses and theory lines, and asserts them.
//!
//! The header is only a hint: nothing is allocated on its word, and wrong counts get a warning.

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
    has_atoms: bool,
}

impl Variables {
    pub fn count(&self) -> u32 {
        self.highest
    }

    /// Nothing for a variable that the problem does not mention.
    pub fn term(&self, number: u32) -> Option<TermId> {
        self.literals.get(&number).map(|literals| literals[0])
    }

    /// The number of each variable's constant, if there is no `@atom` line.
    pub fn plain(&self) -> Option<FxHashMap<TermId, u32>> {
        (!self.has_atoms).then(|| self.literals.iter().map(|(&number, literals)| (literals[0], number)).collect())
    }

    /// The literals of a variable. A new one becomes `meaning`, or else a constant of its own.
    fn literals(&mut self, terms: &mut Terms, number: u32, meaning: Option<TermId>) -> [TermId; 2] {
        self.highest = self.highest.max(number);
        self.has_atoms |= meaning.is_some();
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
    source.skip_while(|byte| is_space(byte) && !is_line_end(byte)).filter(|&byte| !is_line_end(byte))
}

fn word<'s>(source: &'s mut Source) -> &'s [u8] {
    next_word(source);
    let start = source.position();
    source.skip_while(|byte| !is_space(byte));
    source.since(start)
}

/// The digits at the position, which must end their word. Too many saturate.
#[inline]
fn natural(source: &mut Source, expected: &str) -> Res<u64> {
    let start = source.position();
    let next = source.skip_while(|byte| byte.is_ascii_digit());
    if source.position() == start || next.is_some_and(|byte| !is_space(byte)) {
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
    Ok((variables, natural(source, EXPECTED)?))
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
        near if near.len() > 1
            && [&b"@atom"[..], b"@decl"].iter().any(|word| near.to_ascii_lowercase().starts_with(word)) =>
        {
            return Err(mistake(at, "expected @atom or @decl"));
        }
        _ => _ = source.skip_while(|_| true),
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
    while let Some(byte) = source.skip_while(is_space) {
        source.release();
        match byte {
            b'c' | b'C' => {
                arena.reset();
                source.within_line(|line| comment(script, line, &mut variables, &arena))?;
            }
            b'p' if claimed.is_some() => return Err(mistake(source.position(), "this is a second header")),
            b'p' => claimed = Some((source.locate(source.position()), header(source)?)),
            // SATLIB's files end in `%` and a `0` that is no clause.
            b'%' => break,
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
    }
    let end = source.locate(source.position());
    let mut warnings = Vec::new();
    if !clause.is_empty() {
        add_clause(script, &mut clause);
        warnings.push((end, "the last clause does not end in 0".into()));
    }
    match claimed {
        None if clauses == 0 => return Err(mistake(source.position(), "expected p cnf VARIABLES CLAUSES")),
        None => warnings.push((end, "there is no header p cnf VARIABLES CLAUSES".into())),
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
