//! The attributes that say how to instantiate a quantifier. They are advice, so one that makes no sense is no error.

use super::env::Env;
use crate::read::smtlib::syntax::fault::Res;
use crate::read::smtlib::syntax::names::Word;
use crate::read::smtlib::syntax::sexp::{Kind, Sexp};
use crate::term::{Args, Attribute, Op, SortId, TermId};

/// The attributes around `body`, whose quantifier's variables are still bound. `read` reads a term.
pub(super) fn of_body(env: &mut Env, mut body: &Sexp, read: impl Fn(&mut Env, &Sexp) -> Res<TermId>) -> Args {
    let mut found = Args::new();
    while let Some((inner, attributes)) = body.after(Word::Annotate).and_then(<[Sexp]>::split_first) {
        for pair in attributes.windows(2).filter(|pair| pair[1].kind() != Kind::Keyword) {
            let (value, mut args) = (&pair[1], Args::new());
            let kind = match pair[0].text_of(Kind::Keyword, &env.names) {
                Some(":pattern") => {
                    let terms: Res<Args> = value.items().iter().map(|term| read(env, term)).collect();
                    // Some tools leave out the list around a single term.
                    args =
                        terms.or_else(|_| read(env, value).map(|term| Args::from_slice(&[term]))).unwrap_or_default();
                    Attribute::Pattern
                }
                Some(":no-pattern") => {
                    args.extend(read(env, value));
                    Attribute::NoPattern
                }
                Some(":weight") if value.kind() == Kind::Numeral => {
                    args.extend(read(env, value));
                    Attribute::Weight
                }
                Some(":qid") if let Some(name) = value.symbol() => {
                    let (name, terms) = (env.names.text(name).into(), env.session.terms_mut());
                    let name = terms.declare(name, &[], SortId::BOOL);
                    args.push(terms.make(Op::App(name), &[]));
                    Attribute::Name
                }
                _ => continue,
            };
            if !args.is_empty() || kind == Attribute::Pattern {
                found.push(env.session.terms_mut().make(Op::Attribute(kind), &args));
            }
        }
        body = inner;
    }
    found
}
