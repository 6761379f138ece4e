//! The modules that have been read. One with any fault is kept only as that fault, and so is any that imports it.

use super::build::build;
use super::unit::{Parsed, Union, Unit, find_sort, unite};
use crate::read::maude::mixfix::{Action, Category, Grammar, OperatorId, parse};
use crate::read::maude::syntax::{Declarations, Fault, Item, Lexer, ModuleText, Position, Sentence, Token, next_item};
use crate::variant::{Defect, Equation, Meter, Module, Pattern, Signature, Symbol, checked_terms};
use rustc_hash::FxHashMap;
use std::sync::Arc;

const BOOL: &str = include_str!("bool.maude");
const PREDEFINED: &str = "NAT INT RAT FLOAT STRING QID LIST SET MAP ARRAY TRIV TRUTH TRUTH-VALUE BOOL-OPS EXT-BOOL \
    CONVERSION RANDOM COUNTER CONFIGURATION META-LEVEL";

pub(crate) struct Loaded {
    units: Vec<Arc<Unit>>,
    module: Module,
    grammar: Grammar,
    symbols: FxHashMap<OperatorId, Symbol>,
    /// A fault that a module which imports this one can mend.
    empty_sort: Option<Fault>,
}

impl Loaded {
    pub fn module(&self) -> &Module {
        &self.module
    }

    pub fn grammar(&self) -> &Grammar {
        &self.grammar
    }

    pub fn symbols(&self) -> &FxHashMap<OperatorId, Symbol> {
        &self.symbols
    }
}

type LoadResult = Result<Arc<Loaded>, Fault>;

#[derive(Default)]
pub(crate) struct Modules {
    by_name: FxHashMap<String, LoadResult>,
    current: Option<LoadResult>,
    omits_bool: bool,
    units_made: usize,
}

impl Modules {
    pub fn include_bool(&mut self, is_included: bool) {
        self.omits_bool = !is_included;
    }

    /// Makes it the current module, also if it is refused.
    pub fn define(&mut self, text: ModuleText, meter: &Meter) -> Result<(), Fault> {
        let name = text.name.text.clone();
        self.withdraw_importers(&text.name);
        let loaded = self.load(text, !self.omits_bool, meter).map(Arc::new);
        let refused = |fault: Fault| fault.at.fault(format!("module {name} was refused: {}", fault.message));
        self.by_name.insert(name.clone(), self.current.insert(loaded.clone().map_err(refused)).clone());
        loaded.map(drop)
    }

    /// Maude would read them again with the new module, so they must not go on answering with the old one.
    fn withdraw_importers(&mut self, name: &Token) {
        let Some(Ok(old)) = self.by_name.remove(&name.text) else { return };
        for (importer, entry) in &mut self.by_name {
            let is_old = |unit: &Arc<Unit>| old.units.last().is_some_and(|own| own.number == unit.number);
            if entry.as_ref().is_ok_and(|loaded| loaded.units.iter().any(is_old)) {
                *entry = Err(name.at.fault(format!("module {importer} imports an earlier {}: repeat it", name.text)));
            }
        }
    }

    /// After text that may have been meant as a module, it is unclear which one is the last.
    pub fn forget_current(&mut self, fault: Fault) {
        self.current = Some(Err(fault));
    }

    pub fn select(&mut self, name: &Token, meter: &Meter) -> Result<(), Fault> {
        let entry = self.named(name, meter);
        self.current.insert(entry).clone().map(drop)
    }

    /// The module for a command at `at`: the one that it names, or else the current one.
    pub fn for_command(&mut self, name: Option<&Token>, at: Position, meter: &Meter) -> LoadResult {
        let loaded = match (name, &self.current) {
            (Some(name), _) => self.named(name, meter)?,
            (None, Some(current)) => current.clone()?,
            (None, None) => return Err(at.fault("no module has been defined")),
        };
        loaded.empty_sort.clone().map_or(Ok(loaded), Err)
    }

    fn named(&mut self, name: &Token, meter: &Meter) -> LoadResult {
        match self.by_name.get(&name.text) {
            Some(entry) => entry.clone(),
            None if name.is("BOOL") => {
                let Some(Item::Module(text)) = next_item(&mut Lexer::of_text(BOOL)) else {
                    unreachable!("it is a module")
                };
                let loaded = Arc::new(self.load(text, false, meter).map_err(|fault| name.at.fault(fault.message))?);
                self.by_name.insert(name.text.clone(), Ok(loaded.clone()));
                Ok(loaded)
            }
            None if name.is_any(PREDEFINED) => Err(name.at.unsupported(format!("the predefined module {}", name.text))),
            None => Err(name.at.fault(format!("there is no module {}", name.text))),
        }
    }

    fn load(&mut self, text: ModuleText, includes_bool: bool, meter: &Meter) -> Result<Loaded, Fault> {
        let Declarations { imports, sorts, subsorts, operators, variables, equations, patterns } =
            Declarations::new(&text.statements?)?;
        let implicit = Token { text: "BOOL".into(), ..text.name.clone() };
        let mut units: Vec<Arc<Unit>> = Vec::new();
        for name in includes_bool.then_some(&implicit).into_iter().chain(&imports) {
            for unit in &self.named(name, meter)?.units {
                units.extend(units.iter().all(|known| known.number != unit.number).then(|| unit.clone()));
            }
        }
        self.units_made += 1;
        let mut own = Unit { number: self.units_made, sorts, subsorts, operators, ..Unit::default() };
        let union = unite(&units, &mut own)?;
        let grammar =
            Grammar::new(&union.signature, &union.declarations, variable_sorts(&union.signature, &variables)?);
        for (index, operator) in own.operators.iter().enumerate() {
            let (id, tokens) = (OperatorId { module: own.number, index }, &operator.attributes.identity);
            if let Some(Token { at, .. }) = tokens.last() {
                let tree = parse(
                    &grammar,
                    Category::Term(union.signature.result_kind(union.symbols[&id])),
                    tokens,
                    *at,
                    meter,
                )?;
                own.identities.push((id, Parsed { tree, at: *at, is_variant: false }));
            }
        }
        let parse_all = |goal, sentences: &[Sentence]| -> Result<Vec<Parsed>, Fault> {
            let one = |Sentence { tokens, start, end, is_variant }: &Sentence| {
                Ok(Parsed { tree: parse(&grammar, goal, tokens, *end, meter)?, at: *start, is_variant: *is_variant })
            };
            sentences.iter().map(one).collect()
        };
        (own.equations, own.patterns) =
            (parse_all(Category::Equation, &equations)?, parse_all(Category::Pattern, &patterns)?);
        units.push(Arc::new(own));
        assemble(units, union, grammar, text.name.at, meter)
    }
}

fn variable_sorts(signature: &Signature, variables: &[[Token; 2]]) -> Result<FxHashMap<String, String>, Fault> {
    let mut sorts = FxHashMap::default();
    for [name, sort] in variables {
        find_sort(signature.sorts(), sort)?;
        if sorts.insert(name.text.clone(), sort.text.clone()).is_some_and(|earlier| earlier != sort.text) {
            return Err(name.at.fault(format!("the variable `{}` already has another sort", name.text)));
        }
    }
    Ok(sorts)
}

/// Builds and checks the module of `units`, whose name stands at `at`.
fn assemble(
    units: Vec<Arc<Unit>>,
    union: Union,
    grammar: Grammar,
    at: Position,
    meter: &Meter,
) -> Result<Loaded, Fault> {
    let Union { mut signature, symbols, places, .. } = union;
    for (id, Parsed { tree, at, .. }) in units.iter().flat_map(|unit| &unit.identities) {
        let mut identity = Vec::new();
        for node in tree {
            match &node.action {
                Action::Apply(operator) => identity.push(symbols[operator]),
                Action::Variable(_) => return Err(node.at.fault("an identity has no variables")),
                _ => {}
            }
        }
        signature.set_identity(symbols[id], identity).map_err(|message| at.fault(message))?;
    }
    let written_equations: Vec<&Parsed> = units.iter().flat_map(|unit| &unit.equations).collect();
    let written_patterns: Vec<&Parsed> = units.iter().flat_map(|unit| &unit.patterns).collect();
    let locate = |defect| match defect {
        Defect::Symbol(symbol, message) => places[&symbol].fault(message),
        Defect::Equation(index, message) => written_equations[index].at.fault(message),
        Defect::Pattern(index, message) => written_patterns[index].at.fault(message),
        Defect::Stopped => at.fault(meter.reason().to_string()),
    };
    let (mut terms, mut equations, mut patterns) = (checked_terms(&signature).map_err(locate)?, Vec::new(), Vec::new());
    for Parsed { tree, is_variant, .. } in &written_equations {
        let sides = build(&mut terms, &symbols, tree)?.terms;
        equations.push(Equation { sides: [sides[0], sides[1]], is_variant: *is_variant });
    }
    for Parsed { tree, .. } in &written_patterns {
        let parts = build(&mut terms, &symbols, tree)?.terms;
        patterns.push(Pattern { call: parts[0], conditions: parts[1..].as_chunks().0.to_vec() });
    }
    let empty_sort = signature.empty_sort().map(|sort| {
        let name = signature.sorts().name(sort);
        let declared = units.iter().flat_map(|unit| &unit.sorts).find(|declared| declared.is(name));
        declared.map_or(at, |declared| declared.at).fault(format!("the sort `{name}` is empty: no ground term has it"))
    });
    let store = terms.into_store();
    let module = Module::new(signature, store, &equations, patterns, meter).map_err(locate)?;
    Ok(Loaded { units, module, grammar, symbols, empty_sort })
}
