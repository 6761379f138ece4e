//! A model as a Graphviz graph: an arrow from each constant to its value, and one box for each distinct value with
//! fields. Values without fields are written in place.

use crate::error::Error;
use crate::read::smtlib::typing::env::Env;
use crate::read::smtlib::typing::symbols::FunctionSymbol;
use crate::term::{Op, TermId, subterms};
use crate::theories::op_name;
use rustc_hash::FxHashSet;
use std::fmt::Write;
use theory::ids::Id;

/// `text` inside one of Graphviz's HTML-like labels, where a backslash starts an escape too.
fn escaped(text: &str) -> String {
    let escape = |letter: char| match letter {
        '<' | '>' | '&' | '"' => format!("&#{};", u32::from(letter)),
        '\\' => "\\\\".into(),
        _ if letter.is_control() => " ".into(),
        _ => letter.into(),
    };
    text.chars().map(escape).collect()
}

/// The values of the declared constants and of `constants`.
pub(crate) fn graph(env: &mut Env, constants: &[TermId]) -> Result<String, Error> {
    let constant = |(_, symbol)| if let FunctionSymbol::Constant(term) = symbol { Some(term) } else { None };
    let constants: Vec<TermId> =
        env.declared().into_iter().filter_map(constant).chain(constants.iter().copied()).collect();
    let budget = env.session.budget();
    let values =
        constants.iter().map(|&constant| env.session.value(constant, &budget)).collect::<Result<Vec<_>, _>>()?;
    let terms = env.session.terms();
    let label = |term| {
        let mut text = op_name(terms, terms.op(term)).to_owned();
        if text.is_empty() {
            env.write_term(&mut text, term);
        }
        escaped(&text)
    };
    let mut out = String::from("digraph model {\n  rankdir=LR;\n  node [shape=plain, fontname=\"sans-serif\"];\n");
    for (&constant, &value) in constants.iter().zip(&values) {
        let _ = writeln!(
            out,
            "  c{0} [label=<<b>{1} </b>>];\n  c{0} -> v{2}:top;",
            constant.index(),
            label(constant),
            value.index()
        );
    }
    let roots: FxHashSet<TermId> = values.iter().copied().collect();
    for value in subterms(terms, &values, |value| !terms.args(value).is_empty() || roots.contains(&value)) {
        let (id, mut arrows) = (value.index(), String::new());
        let _ =
            write!(out, "  v{id} [label=<<table border=\"0\" cellborder=\"1\" cellspacing=\"0\" cellpadding=\"4\">");
        let _ = write!(out, "<tr><td port=\"top\" bgcolor=\"#dde8f5\">{}</td></tr>", label(value));
        let fields = if let Op::Ctor(ctor) = terms.op(value) { terms.sorts.fields(ctor).collect() } else { Vec::new() };
        for (position, (&sel, &field)) in fields.iter().zip(terms.args(value)).enumerate() {
            let _ = write!(out, "<tr><td port=\"f{position}\" align=\"left\">{}", escaped(terms.sorts.sel_name(sel)));
            let _ = match terms.args(field) {
                [] => write!(out, ": {}", label(field)),
                _ => writeln!(arrows, "  v{id}:f{position}:e -> v{}:top;", field.index()),
            };
            out.push_str("</td></tr>");
        }
        out.extend(["</table>>];\n", &arrows]);
    }
    Ok(out + "}\n")
}
