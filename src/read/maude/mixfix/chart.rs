//! Earley's parser. No production is empty, so an edge that is complete starts at an earlier token. An edge that is
//! reached twice has two parses, which matters only if the whole text is parsed through it.

use super::grammar::{Action, ArgumentPlace, Category, Element, Grammar};
use crate::read::maude::syntax::{Fault, Position, Token};
use crate::variant::{Meter, Sort};
use rustc_hash::{FxHashMap, FxHashSet};

/// Bounds the memory for a text with very many partial parses.
const MOST_EDGES: usize = 1 << 24;

#[derive(Clone, Debug)]
pub(crate) struct ParseNode {
    pub action: Action,
    pub at: Position,
}

/// In postfix order.
pub(crate) type Tree = Vec<ParseNode>;

/// A production, of which `dot` elements have been seen since the token `start`.
#[derive(Clone, Copy)]
struct Edge {
    production: u32,
    dot: u32,
    start: u32,
    /// The edge that had seen one element less, and the complete edge for that element if it is a hole.
    previous: Option<u32>,
    child: Option<u32>,
    is_ambiguous: bool,
}

struct Chart<'g> {
    grammar: &'g Grammar,
    edges: Vec<Edge>,
    /// For each token, the edges whose next element is a hole that starts there.
    waiting: Vec<Vec<u32>>,
    /// The edges that end before the current token.
    current: FxHashMap<[u32; 3], u32>,
    /// The current token as a word, and the kind that it has as a variable.
    word: Option<u32>,
    kind: Option<Sort>,
    /// The words of the whole text. A production that needs another is never started.
    present: FxHashSet<u32>,
}

/// The one parse of `tokens` as `goal`. `end` is where they end.
pub(crate) fn parse(
    grammar: &Grammar,
    goal: Category,
    tokens: &[Token],
    end: Position,
    meter: &Meter,
) -> Result<Tree, Fault> {
    let present = tokens.iter().filter_map(|token| grammar.word_of(token)).collect();
    let (edges, waiting, current) = Default::default();
    let mut chart = Chart { grammar, edges, waiting, current, word: None, kind: None, present };
    let (mut scanned, mut predicted, mut roots) = (Vec::<u32>::new(), Vec::new(), Vec::new());
    for index in 0..=tokens.len() {
        let token = tokens.get(index);
        let at = token.map_or(end, |token| token.at);
        chart.word = token.and_then(|token| grammar.word_of(token));
        chart.kind = token.and_then(|token| grammar.variable(token)).map(|(_, _, kind)| kind);
        chart.current.clear();
        chart.waiting.push(Vec::new());
        predicted.clear();
        let mut next = chart.edges.len();
        scanned.drain(..).for_each(|edge| chart.advance(edge, None));
        if index == 0 {
            chart.predict(ArgumentPlace { category: goal, most: u32::MAX, excluded: None });
        }
        while let Some(&edge) = chart.edges.get(next) {
            meter.tick().map_err(|_| at.fault(meter.reason().to_string()))?;
            if next > MOST_EDGES {
                return Err(at.fault("the text has too many partial parses; parentheses would help"));
            }
            let (id, production) = (next as u32, grammar.production(edge.production as usize));
            match production.elements.get(edge.dot as usize) {
                Some(&Element::Hole(hole)) => {
                    chart.waiting[index].push(id);
                    if !predicted.contains(&hole) {
                        predicted.push(hole);
                        chart.predict(hole);
                    }
                }
                Some(_) => scanned.push(id),
                None => {
                    roots.extend((token.is_none() && edge.start == 0 && production.category == goal).then_some(id));
                    chart.complete(id);
                }
            }
            next += 1;
        }
        if token.is_some() && scanned.is_empty() {
            return Err(unexpected(grammar, tokens, index));
        }
    }
    match roots[..] {
        [] => Err(end.fault(format!("expected {} to go on here", describe(goal)))),
        [root] => chart.tree(root, tokens),
        _ => Err(ambiguous(&tokens[0])),
    }
}

impl Chart<'_> {
    fn add(&mut self, edge: Edge) {
        let is_viable = match self.grammar.production(edge.production as usize).elements.get(edge.dot as usize) {
            Some(&Element::Word(word)) => self.word == Some(word),
            Some(&Element::Variable(kind)) => self.kind == Some(kind),
            _ => true,
        };
        if is_viable {
            let new = self.edges.len() as u32;
            match *self.current.entry([edge.production, edge.dot, edge.start]).or_insert(new) {
                id if id == new => self.edges.push(edge),
                id => self.edges[id as usize].is_ambiguous |= edge.dot > 0,
            }
        }
    }

    fn advance(&mut self, id: u32, child: Option<u32>) {
        let edge = self.edges[id as usize];
        self.add(Edge { dot: edge.dot + 1, previous: Some(id), child, is_ambiguous: false, ..edge });
    }

    fn takes(&self, hole: ArgumentPlace, index: usize) -> bool {
        let production = self.grammar.production(index);
        production.category == hole.category && production.precedence <= hole.most && hole.excluded != Some(index)
    }

    fn predict(&mut self, hole: ArgumentPlace) {
        let start = self.waiting.len() as u32 - 1;
        for index in self.grammar.starting(hole.category, self.word) {
            let is_absent = |element: &Element| matches!(element, Element::Word(word) if !self.present.contains(word));
            if self.takes(hole, index) && !self.grammar.production(index).elements.iter().any(is_absent) {
                self.add(Edge {
                    production: index as u32,
                    dot: 0,
                    start,
                    previous: None,
                    child: None,
                    is_ambiguous: false,
                });
            }
        }
    }

    fn complete(&mut self, child: u32) {
        let Edge { production, start, .. } = self.edges[child as usize];
        for index in 0..self.waiting[start as usize].len() {
            let id = self.waiting[start as usize][index];
            let parent = self.edges[id as usize];
            let element = self.grammar.production(parent.production as usize).elements[parent.dot as usize];
            if matches!(element, Element::Hole(hole) if self.takes(hole, production as usize)) {
                self.advance(id, Some(child));
            }
        }
    }

    fn tree(&self, root: u32, tokens: &[Token]) -> Result<Tree, Fault> {
        // Parents come before children and the right before the left, so the reverse is postfix order.
        let (mut stack, mut tree) = (vec![root], Tree::new());
        while let Some(id) = stack.pop() {
            let edge = self.edges[id as usize];
            let (production, first) = (self.grammar.production(edge.production as usize), &tokens[edge.start as usize]);
            let action = match (production.elements[0], self.grammar.variable(first)) {
                (Element::Variable(_), Some((name, sort, _))) => {
                    Some(Action::Variable([&first.text, name, sort].map(String::from)))
                }
                _ => production.action.clone(),
            };
            tree.extend(action.map(|action| ParseNode { action, at: first.at }));
            let height = stack.len();
            for step in std::iter::successors(Some(edge), |edge| edge.previous.map(|id| self.edges[id as usize])) {
                if step.is_ambiguous {
                    return Err(ambiguous(first));
                }
                stack.extend(step.child);
            }
            stack[height..].reverse();
        }
        tree.reverse();
        Ok(tree)
    }
}

fn describe(goal: Category) -> &'static str {
    match goal {
        Category::Equation => "`term = term`",
        Category::System => "`term =? term`",
        Category::Formula => "the formula",
        Category::Pattern => "the pattern",
        _ => "the term",
    }
}

fn ambiguous(first: &Token) -> Fault {
    first.at.fault("what starts here is ambiguous; add parentheses, `prec` or `gather`, or a sort as in `(term).Sort`")
}

/// No parse gets past the token at `index`. A token that no production knows is the likelier cause.
fn unexpected(grammar: &Grammar, tokens: &[Token], index: usize) -> Fault {
    if let [open, number, ..] = tokens
        && index <= 3
        && open.is("[")
        && number.text.parse::<u64>().is_ok()
    {
        return open.at.unsupported("a bound on a command");
    }
    let is_unknown = |token: &&Token| grammar.word_of(token).is_none() && grammar.variable(token).is_none();
    let Some(Token { text, at, .. }) = tokens.iter().find(is_unknown) else {
        let Token { text, at, .. } = &tokens[index];
        return at.fault(format!(
            "no parse takes `{text}` here: check the number of arguments, their sorts and the precedences"
        ));
    };
    match text.as_str() {
        "==" | "=/=" => at.unsupported(format!("the built-in `_{text}_`")),
        "then" => at.unsupported("the built-in `if_then_else_fi`"),
        "::" => at.unsupported("a sort test (`::`)"),
        "in" if *at == tokens[0].at => at.fault("expected `in NAME :`, with a space before the colon"),
        "such" | "s.t." => at.unsupported("a constraint with `such that`"),
        _ if text.ends_with(':') && text.len() > 1 => at.unsupported("a variable of a kind, as in `X:[Sort]`,"),
        _ if text.starts_with(['"', '\'']) => at.unsupported("a built-in string or quoted identifier"),
        _ if text.bytes().all(|byte| byte.is_ascii_digit()) => {
            at.fault(format!("`{text}` is not declared; built-in numbers are not supported"))
        }
        _ => match text.rsplit_once(':').filter(|(name, _)| !name.is_empty()) {
            Some((_, sort)) => at.fault(format!("the sort `{sort}` is not declared")),
            None => at.fault(format!("`{text}` is neither a variable nor part of an operator")),
        },
    }
}
