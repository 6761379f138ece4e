//! Answers as text, in Maude's layout.

use super::commands::{Asked, Question};
use crate::variant::{AnswerRows, Meter, Metered, Printer, Term};
use std::fmt::Write;

pub(super) const RULE: &str = "==========================================";

pub(super) fn verdict(question: Question, witnesses: &AnswerRows) -> Option<&'static str> {
    match question {
        Question::Satisfiable => Some(if witnesses.is_empty() { "unsat" } else { "sat" }),
        Question::Valid => Some(if witnesses.is_empty() { "valid" } else { "invalid" }),
        _ => None,
    }
}

/// Hands the reply to `send` in pieces. A limit can end it early, in the middle of a line.
pub(super) fn write_reply(
    asked: &Asked,
    members: &AnswerRows,
    meter: &Meter,
    send: &mut dyn FnMut(&str),
) -> Metered<()> {
    const PIECE: usize = 1 << 15;
    let (question, terms, names) = (asked.question(), asked.query().terms(), asked.names());
    let sort = |term: Term| terms.signature().sorts().name(terms.sort(term));
    let mut printer = Printer::new(terms, if question == Question::Reduce { names } else { &[] });
    let mut out = verdict(question, members).map_or(String::new(), |word| format!("{word}\n"));
    let mut drain = |out: &mut String| {
        send(out);
        out.clear();
        meter.charge(PIECE)
    };
    for (number, member) in (1..).zip(members) {
        let shown = member.last().copied().filter(|_| matches!(question, Question::Reduce | Question::Variants));
        let _ = match question {
            Question::Reduce => write!(out, "result "),
            Question::Variants => writeln!(out, "\nVariant {number}"),
            Question::Unify | Question::VariantUnify => writeln!(out, "\nUnifier {number}"),
            Question::Satisfiable | Question::Valid => Ok(()),
        };
        printer.restart();
        if let Some(term) = shown {
            out.extend([sort(term), ": "]);
            printer.write(term, &mut out, &mut drain)?;
            out.push('\n');
        }
        for (name, &term) in names.iter().zip(&member[..member.len() - usize::from(shown.is_some())]) {
            out.extend([name, " --> "]);
            printer.write(term, &mut out, &mut drain)?;
            out.push('\n');
        }
        if out.len() > PIECE {
            drain(&mut out)?;
        }
    }
    out.push_str(match (question, members.is_empty()) {
        (Question::Unify, true) => "No unifier.\n",
        (Question::VariantUnify, true) => "No unifiers.\n",
        (Question::VariantUnify, false) => "\nNo more unifiers.\n",
        (Question::Variants, _) => "\nNo more variants.\n",
        _ => "",
    });
    send(&out);
    Ok(())
}
