//! What a command asks, and the asking.

use super::mixfix::{Category, parse};
use super::syntax::{Fault, Position, Statement, Token};
use super::typing::{BuiltQuery, Loaded, Modules, build};
use crate::variant::{AnswerRows, Meter, Metered, Query};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Question {
    Reduce,
    Unify,
    Variants,
    VariantUnify,
    Satisfiable,
    Valid,
}

const SPELLINGS: [(&str, Question); 10] = [
    ("reduce", Question::Reduce),
    ("red", Question::Reduce),
    ("unify", Question::Unify),
    ("irredundant unify", Question::Unify),
    ("get variants", Question::Variants),
    ("get irredundant variants", Question::Variants),
    ("variant unify", Question::VariantUnify),
    ("filtered variant unify", Question::VariantUnify),
    ("var-sat", Question::Satisfiable),
    ("var-valid", Question::Valid),
];

pub(super) struct Command<'s> {
    pub question: Question,
    pub module: Option<&'s Token>,
    pub subject: &'s [Token],
}

impl<'s> Command<'s> {
    pub fn new(statement: &'s Statement) -> Result<Self, Fault> {
        let Statement { keyword, rest, .. } = statement;
        let after = |&(spelling, question): &(&str, Question)| {
            let mut tokens = [keyword].into_iter().chain(rest);
            let is_spelled = spelling.split(' ').all(|word| tokens.next().is_some_and(|token| token.is(word)));
            is_spelled.then(|| (question, &rest[spelling.matches(' ').count()..]))
        };
        let Some((question, subject)) = SPELLINGS.iter().find_map(after) else {
            let second = rest.first().filter(|_| keyword.is_any("get variant filtered irredundant show"));
            let second = second.map_or(String::new(), |second| format!(" {}", second.text));
            return Err(keyword.at.unsupported(format!("the command `{}{second}`", keyword.text)));
        };
        statement.expect_period()?;
        Ok(match subject {
            [word, name, colon, subject @ ..] if word.is("in") && colon.is(":") => {
                Self { question, module: Some(name), subject }
            }
            _ => Self { question, module: None, subject },
        })
    }
}

/// Carries out `statement` if it is one of the commands that have no reply.
pub(super) fn configure(modules: &mut Modules, statement: &Statement, meter: &Meter) -> Option<Result<(), Fault>> {
    let words: Vec<&str> = statement.rest.iter().map(|token| token.text.as_str()).collect();
    let done = match (statement.keyword.text.as_str(), &words[..]) {
        ("set", ["include", "BOOL", switch @ ("on" | "off")]) => {
            modules.include_bool(*switch == "on");
            Ok(())
        }
        ("set", _) => Err(statement.keyword.at.unsupported(format!("the setting `{}`", words.join(" ")))),
        ("select", [_]) => modules.select(&statement.rest[0], meter),
        _ => return None,
    };
    Some(done.and_then(|()| statement.expect_period()))
}

/// A question whose subject has been read.
pub(super) struct Asked<'a> {
    question: Question,
    query: Query<'a>,
    subject: BuiltQuery,
}

impl<'a> Asked<'a> {
    /// `end` is where `tokens` end.
    pub fn new(
        loaded: &'a Loaded,
        question: Question,
        tokens: &[Token],
        end: Position,
        meter: &'a Meter,
    ) -> Result<Self, Fault> {
        let goal = match question {
            Question::Reduce | Question::Variants => Category::AnyTerm,
            Question::Unify | Question::VariantUnify => Category::System,
            Question::Satisfiable | Question::Valid => Category::Formula,
        };
        let tree = parse(loaded.grammar(), goal, tokens, end, meter)?;
        let mut query = Query::new(loaded.module(), meter);
        let mut subject = build(query.terms_mut(), loaded.symbols(), &tree)?;
        if question == Question::Valid {
            subject.formula.negate();
        }
        Ok(Self { question, query, subject })
    }

    pub fn question(&self) -> Question {
        self.question
    }

    pub fn query(&self) -> &Query<'a> {
        &self.query
    }

    /// The variables, as they were written.
    pub fn names(&self) -> &[String] {
        &self.subject.names
    }

    /// The unifiers or variants; a witness or counterexample, if there is one; or one member with the normal form.
    pub fn answer(&mut self) -> Metered<AnswerRows> {
        let BuiltQuery { terms, formula, variables, .. } = &self.subject;
        match self.question {
            Question::Reduce => Ok(vec![vec![self.query.reduce(terms[0])?]]),
            Question::Unify => self.query.unify(variables, terms.as_chunks().0),
            Question::Variants => self.query.variants(variables, terms[0]),
            Question::VariantUnify => self.query.variant_unify(variables, terms.as_chunks().0),
            Question::Satisfiable | Question::Valid => Ok(Vec::from_iter(self.query.satisfy(variables, formula)?)),
        }
    }
}
