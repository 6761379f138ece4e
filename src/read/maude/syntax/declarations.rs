//! The statements of one module, sorted by what they declare. Their order does not matter.

use super::items::{DECLARATIONS, Statement};
use super::operators::{OperatorSyntax, check_sort_name, operators};
use super::tokens::{Fault, Position, Token};

/// An equation or a negative pattern, without its label and attributes.
pub(crate) struct Sentence {
    pub tokens: Vec<Token>,
    pub start: Position,
    pub end: Position,
    pub is_variant: bool,
}

#[derive(Default)]
pub(crate) struct Declarations {
    pub imports: Vec<Token>,
    pub sorts: Vec<Token>,
    /// The lower sort, and the upper.
    pub subsorts: Vec<[Token; 2]>,
    pub operators: Vec<OperatorSyntax>,
    /// A name, and its sort.
    pub variables: Vec<[Token; 2]>,
    pub equations: Vec<Sentence>,
    pub patterns: Vec<Sentence>,
}

impl Declarations {
    pub fn new(statements: &[Statement]) -> Result<Self, Fault> {
        let mut declarations = Self::default();
        statements.iter().try_for_each(|statement| declarations.add(statement))?;
        Ok(declarations)
    }

    fn add(&mut self, statement: &Statement) -> Result<(), Fault> {
        let Statement { keyword, rest, .. } = statement;
        let expected = |what: &str| Err(keyword.at.fault(format!("expected {what} after `{}`", keyword.text)));
        let sort_names = |names: &[Token]| match names.iter().find(|name| name.is_any(DECLARATIONS)) {
            Some(next) => Err(next.at.fault("expected a period before this")),
            None => names.iter().try_for_each(check_sort_name),
        };
        match keyword.text.as_str() {
            "protecting" | "pr" | "extending" | "ex" | "including" | "inc" => match &rest[..] {
                [] => return expected("the name of a module"),
                [name] => self.imports.push(name.clone()),
                [_, next, ..] if next.is_any(DECLARATIONS) => {
                    return Err(next.at.fault("expected a period before this"));
                }
                [_, next, ..] => return Err(next.at.unsupported("a module expression (a sum, renaming or instance)")),
            },
            "sort" | "sorts" if rest.is_empty() => return expected("a name"),
            "sort" | "sorts" => self.sorts.extend(sort_names(rest).map(|()| rest.clone())?),
            "subsort" | "subsorts" => {
                let layers: Vec<&[Token]> = rest.split(|token| token.is("<")).collect();
                if layers.len() < 2 || layers.iter().any(|layer| layer.is_empty()) {
                    return expected("sorts on both sides of ` < `");
                }
                layers.iter().try_for_each(|layer| sort_names(layer))?;
                for pair in layers.windows(2) {
                    let above =
                        |lower: &Token| Vec::from_iter(pair[1].iter().map(|upper| [lower.clone(), upper.clone()]));
                    self.subsorts.extend(pair[0].iter().flat_map(above));
                }
            }
            "op" | "ops" => self.operators.extend(operators(statement)?),
            "var" | "vars" => {
                let (names, sort) = rest.split_at(rest.iter().position(|token| token.is(":")).unwrap_or(0));
                sort_names(if names.is_empty() { &[] } else { &sort[1..] })?;
                let ([_, ..], [_, sort]) = (names, sort) else { return expected("names, ` : ` and one sort") };
                self.variables.extend(names.iter().map(|name| [name.clone(), sort.clone()]));
            }
            "eq" => self.equations.push(sentence(statement)?),
            "negative-pattern" => self.patterns.push(sentence(statement)?),
            "ceq" | "cq" => return Err(keyword.at.unsupported("a conditional equation (`ceq`)")),
            "mb" | "cmb" => return Err(keyword.at.unsupported(format!("a membership axiom (`{}`)", keyword.text))),
            "rl" | "crl" => return Err(keyword.at.unsupported(format!("a rewrite rule (`{}`)", keyword.text))),
            other => return Err(keyword.at.unsupported(format!("the declaration `{other}`"))),
        }
        statement.expect_period()
    }
}

fn sentence(statement: &Statement) -> Result<Sentence, Fault> {
    let mut tokens = match &statement.rest[..] {
        [open, _, close, colon, rest @ ..] if open.is("[") && close.is("]") && colon.is(":") => rest,
        all => all,
    };
    let mut is_variant = false;
    // Brackets at the end may also belong to an operator.
    let starts_attributes =
        |pair: &[Token]| pair[0].is("[") && pair[1].is_any("variant label metadata owise otherwise nonexec print");
    if let Some(open) = tokens.windows(2).rposition(starts_attributes).filter(|_| tokens[tokens.len() - 1].is("]")) {
        let mut attributes = tokens[open + 1..tokens.len() - 1].iter();
        while let Some(attribute) = attributes.next() {
            match attribute.text.as_str() {
                "variant" => is_variant = true,
                "label" | "metadata" => {
                    attributes.next().ok_or_else(|| attribute.at.fault("expected a value after this"))?;
                }
                other => return Err(attribute.at.unsupported(format!("the attribute `{other}`"))),
            }
        }
        tokens = &tokens[..open];
    }
    Ok(Sentence { tokens: tokens.to_vec(), start: statement.keyword.at, end: statement.end, is_variant })
}
