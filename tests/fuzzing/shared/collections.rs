//! Scripts about arrays, sets and bags, inside and around datatypes. Most sorts are tiny, so that their values run out.

use super::{Choices, PATIENCE, answers};
use rdt_cdcl::script::{CubeWork, Options, run_bytes, work};
use std::path::Path;

/// The checks in one script.
pub const CHECKS: usize = 10;

/// Who can read a script.
#[derive(Clone, Copy, PartialEq)]
pub enum Dialect {
    Z3,
    Cvc5,
    /// Both notations, and datatypes that recur through collections.
    Own,
}

/// A sort refers to others by their positions.
#[derive(Clone, PartialEq)]
enum Shape {
    Bool,
    Int,
    /// With its width.
    Word(usize),
    Uninterpreted,
    /// Each constructor with the sorts of its fields.
    Datatype(Vec<Vec<usize>>),
    Array(usize, usize),
    Set(usize),
    Bag(usize),
}

const BOOL: usize = 0;
const INT: usize = 1;

struct Generator<'a> {
    choices: Choices<'a>,
    dialect: Dialect,
    sorts: Vec<Shape>,
    /// The sorts that the formulas are about.
    themes: Vec<usize>,
    /// A set that a datatype recurs through, so that all its values are finite.
    finite_set: Option<usize>,
    text: String,
}

impl Generator<'_> {
    fn name(&self, sort: usize) -> String {
        match self.sorts[sort] {
            Shape::Bool => "Bool".into(),
            Shape::Int => "Int".into(),
            Shape::Word(width) => format!("(_ BitVec {width})"),
            Shape::Uninterpreted | Shape::Datatype(_) => format!("S{sort}"),
            Shape::Array(index, element) => format!("(Array {} {})", self.name(index), self.name(element)),
            Shape::Set(member) => format!("(Set {})", self.name(member)),
            Shape::Bag(member) => format!("(Bag {})", self.name(member)),
        }
    }

    fn add(&mut self, shape: Shape) -> usize {
        self.sorts.push(shape);
        self.sorts.len() - 1
    }

    fn declare(&mut self, sort: usize) {
        let Shape::Datatype(constructors) = &self.sorts[sort] else { return };
        let constructor = |(number, fields): (usize, &Vec<usize>)| {
            let field = |(at, &field)| format!(" (s{sort}_{number}_{at} {})", self.name(field));
            format!("(c{sort}_{number}{})", String::from_iter(fields.iter().enumerate().map(field)))
        };
        let body = String::from_iter(constructors.iter().enumerate().map(constructor));
        self.text += &format!("(declare-datatypes ((S{sort} 0)) (({body})))\n");
    }

    fn datatype(&mut self, constructors: Vec<Vec<usize>>) -> usize {
        let sort = self.add(Shape::Datatype(constructors));
        self.declare(sort);
        sort
    }

    /// A sort for indices or elements.
    fn part(&mut self) -> usize {
        match self.choices.below(10) {
            9 => {
                let width = self.choices.pick(&[1, 2, 2, 32]);
                self.add(Shape::Word(width))
            }
            0 | 1 => BOOL,
            2 | 3 => INT,
            4 if !self.themes.is_empty() && self.finite_set.is_none() => self.choices.pick(&self.themes),
            5 => {
                let sort = self.add(Shape::Uninterpreted);
                self.text += &format!("(declare-sort S{sort} 0)\n");
                sort
            }
            _ => {
                let values = 1 + self.choices.below(3);
                self.datatype(vec![Vec::new(); values])
            }
        }
    }

    fn add_theme(&mut self) {
        let (index, next) = (self.part(), self.sorts.len());
        if self.dialect == Dialect::Own && self.finite_set.is_none() && self.choices.one_in(5) {
            let children =
                self.choices.pick(&[Shape::Array(index, next + 1), Shape::Set(next + 1), Shape::Bag(next + 1)]);
            self.finite_set = Some(self.add(children));
            self.datatype(vec![Vec::new(), vec![next]]);
            return self.themes.extend([next, next + 1]);
        }
        let shape = match self.choices.below(5) {
            0 if self.dialect != Dialect::Z3 => Shape::Bag(index),
            1 | 2 => Shape::Set(index),
            _ => Shape::Array(index, self.part()),
        };
        let sort = self.add(shape);
        self.themes.push(sort);
        if self.choices.one_in(3) {
            let constructors = self.choices.pick(&[vec![vec![sort]], vec![Vec::new(), vec![sort, BOOL]]]);
            let record = self.datatype(constructors);
            self.themes.push(record);
        }
    }

    fn uses_cvc5_notation(&mut self) -> bool {
        self.dialect == Dialect::Cvc5 || (self.dialect == Dialect::Own && self.choices.one_in(2))
    }

    fn apply(&mut self, head: &str, sorts: &[usize], depth: usize) -> String {
        let args = String::from_iter(sorts.iter().map(|&sort| format!(" {}", self.term(sort, depth))));
        if args.is_empty() { head.into() } else { format!("({head}{args})") }
    }

    /// A term of `sort` that reads a collection or a field, if the themes have one.
    fn read(&mut self, sort: usize, depth: usize) -> Option<String> {
        let theme = self.choices.pick(&self.themes);
        Some(match self.sorts[theme].clone() {
            Shape::Array(index, element) if element == sort => self.apply("select", &[theme, index], depth),
            Shape::Set(member) if sort == BOOL && self.uses_cvc5_notation() => {
                self.apply("set.member", &[member, theme], depth)
            }
            Shape::Set(member) if sort == BOOL => self.apply("select", &[theme, member], depth),
            Shape::Set(_) if sort == INT && self.dialect != Dialect::Z3 => {
                format!("(set.card {})", self.finite(theme, depth))
            }
            Shape::Bag(_) if sort == INT && self.choices.one_in(3) => self.apply("bag.card", &[theme], depth),
            Shape::Bag(member) if sort == INT => self.apply("bag.count", &[member, theme], depth),
            Shape::Bag(member) if sort == BOOL => self.apply("bag.member", &[member, theme], depth),
            Shape::Datatype(constructors) if constructors.last()?.first() == Some(&sort) => {
                self.apply(&format!("s{theme}_{}_0", constructors.len() - 1), &[theme], depth)
            }
            _ if sort == INT && self.choices.one_in(3) => self.apply(&format!("f{theme}"), &[theme], depth),
            _ => return None,
        })
    }

    /// A set whose own operators keep it finite.
    fn finite(&mut self, sort: usize, depth: usize) -> String {
        let dialect = std::mem::replace(&mut self.dialect, Dialect::Cvc5);
        let term = self.term(sort, depth);
        self.dialect = dialect;
        term
    }

    /// A term without constants, where the sort has one.
    fn value(&mut self, sort: usize) -> Option<String> {
        Some(match &self.sorts[sort] {
            Shape::Bool => self.choices.pick(&["false", "true"]).into(),
            Shape::Int => self.choices.below(3).to_string(),
            &Shape::Word(width) => format!("(_ bv{} {width})", self.choices.below(2)),
            Shape::Datatype(constructors) => {
                let number = self.choices.below(constructors.len());
                constructors[number].is_empty().then(|| format!("c{sort}_{number}"))?
            }
            Shape::Set(_) if self.dialect != Dialect::Z3 => format!("(as set.empty {})", self.name(sort)),
            Shape::Bag(_) => format!("(as bag.empty {})", self.name(sort)),
            Shape::Uninterpreted | Shape::Array(..) | Shape::Set(_) => return None,
        })
    }

    fn term(&mut self, sort: usize, depth: usize) -> String {
        let built = match (depth.checked_sub(1), self.choices.below(10)) {
            (None, 0..4) | (_, 0) => self.value(sort),
            (None, _) | (_, 1) => None,
            (Some(depth), 2) if self.choices.one_in(2) => Some(self.apply("ite", &[BOOL, sort, sort], depth)),
            (Some(depth), 2..6) if let Some(read) = self.read(sort, depth) => Some(read),
            (Some(depth), _) => self.operation(sort, depth),
        };
        built.unwrap_or_else(|| format!("x{sort}_{}", self.choices.below(3)))
    }

    fn operation(&mut self, sort: usize, depth: usize) -> Option<String> {
        let constant = format!("(as const {})", self.name(sort));
        Some(match (self.sorts[sort].clone(), self.choices.below(6)) {
            (Shape::Int, 0) => self.apply("+", &[INT, INT], depth),
            (Shape::Word(_), 0 | 1) => self.apply("bvadd", &[sort, sort], depth),
            (Shape::Bool | Shape::Int | Shape::Word(_) | Shape::Uninterpreted, _) => return self.read(sort, depth),
            (Shape::Datatype(constructors), _) => {
                let number = self.choices.below(constructors.len());
                self.apply(&format!("c{sort}_{number}"), &constructors[number], depth)
            }
            // cvc5 gives up where stores connect two constant arrays.
            (Shape::Array(_, element), 0) if self.dialect != Dialect::Cvc5 => self.apply(&constant, &[element], depth),
            (Shape::Array(_, element), 1) if self.dialect != Dialect::Cvc5 && element != BOOL => {
                self.apply(&format!("(_ map g{element})"), &[sort], depth)
            }
            (Shape::Array(index, element), _) => self.apply("store", &[sort, index, element], depth),
            (Shape::Set(member), choice) if self.finite_set == Some(sort) || self.uses_cvc5_notation() => {
                match choice {
                    0 => self.apply("set.singleton", &[member], depth),
                    1 => self.apply("set.insert", &[member, sort], depth),
                    2 if self.choices.one_in(2) => self.apply("set.complement", &[sort], depth),
                    _ => self.apply(["set.union", "set.inter", "set.minus"][choice % 3], &[sort, sort], depth),
                }
            }
            (Shape::Set(_), 0) => self.apply(&constant, &[BOOL], 0),
            (Shape::Set(member), 1 | 2) => self.apply("store", &[sort, member, BOOL], depth),
            (Shape::Set(_), 3) => self.apply("complement", &[sort], depth),
            (Shape::Set(_), _) => {
                let head = self.choices.pick(&["union", "intersection", "setminus", "(_ map xor)", "(_ map =>)"]);
                self.apply(head, &[sort, sort], depth)
            }
            (Shape::Bag(member), 0 | 1) => self.apply("bag", &[member, INT], depth),
            (Shape::Bag(_), 2) if self.choices.one_in(2) => self.apply("bag.setof", &[sort], depth),
            (Shape::Bag(_), _) => {
                let names = ["union_disjoint", "union_max", "inter_min", "difference_subtract", "difference_remove"];
                let head = format!("bag.{}", self.choices.pick(&names));
                self.apply(&head, &[sort, sort], depth)
            }
        })
    }

    fn literal(&mut self) -> String {
        let (theme, depth) = (self.choices.pick(&self.themes), 1 + self.choices.below(2));
        let atom = match (self.sorts[theme].clone(), self.choices.below(10)) {
            (_, 0) => {
                let count = 3 + self.choices.below(3);
                return self.apply("distinct", &vec![theme; count], depth);
            }
            (Shape::Set(_), 1) if self.uses_cvc5_notation() => self.apply("set.subset", &[theme, theme], depth),
            (Shape::Set(_), 1) => self.apply("subset", &[theme, theme], depth),
            (Shape::Bag(_), 1) => self.apply("bag.subbag", &[theme, theme], depth),
            (_, 2 | 3) if let Some(number) = self.read(INT, depth - 1) => {
                format!("({} {number} {})", self.choices.pick(&["=", "<", ">"]), self.term(INT, depth))
            }
            (Shape::Array(index, element), 4 | 5) => {
                format!("(= {} {})", self.apply("select", &[theme, index], depth), self.term(element, depth))
            }
            (_, 4 | 5) if let Some(formula) = self.read(BOOL, depth) => formula,
            _ => format!("(= {} {})", self.term(theme, depth - 1), self.term(theme, depth)),
        };
        if self.choices.one_in(3) { format!("(not {atom})") } else { atom }
    }

    fn assertions(&mut self, most: usize) -> String {
        let count = 1 + self.choices.below(most);
        let assertion = |_| match self.choices.one_in(5) {
            true => format!("(assert (or {} {}))\n", self.literal(), self.literal()),
            false => format!("(assert {})\n", self.literal()),
        };
        (0..count).map(assertion).collect()
    }
}

pub struct Script {
    /// Declarations and assertions that all checks share.
    pub prelude: String,
    /// The further assertions of each check.
    pub checks: Vec<String>,
}

impl Script {
    pub fn new(choices: Choices, dialect: Dialect) -> Self {
        let (sorts, themes, text) = (vec![Shape::Bool, Shape::Int], Vec::new(), String::new());
        let mut generator = Generator { choices, dialect, sorts, themes, finite_set: None, text };
        (0..=generator.choices.below(2)).for_each(|_| generator.add_theme());
        for sort in 0..generator.sorts.len() {
            let name = generator.name(sort);
            generator.text.extend((0..3).map(|number| format!("(declare-const x{sort}_{number} {name})")));
            generator.text += &format!("(declare-fun f{sort} ({name}) Int)(declare-fun g{sort} ({name}) {name})\n");
        }
        let shared = if generator.choices.one_in(2) { generator.assertions(1) } else { String::new() };
        let checks = (0..CHECKS).map(|_| generator.assertions(7)).collect();
        Self { prelude: generator.text + &shared, checks }
    }

    /// All checks, each in a scope.
    pub fn text(&self) -> String {
        let checks = self.checks.iter().map(|check| format!("(push 1)\n{check}(check-sat)\n(pop 1)\n"));
        [self.prelude.clone()].into_iter().chain(checks).collect()
    }

    pub fn alone(&self, check: usize) -> String {
        format!("{}{}(check-sat)\n", self.prelude, self.checks[check])
    }

    /// The answers, of which each model and each refutation has been checked.
    pub fn checked_answers(&self) -> Vec<String> {
        let (mut options, text) = (Options::default(), self.text());
        (options.check_models, options.check_unsat, options.check_timeout) = (true, true, PATIENCE);
        let run = run_bytes(text.replace("(pop 1)", "(get-info :reason-unknown)(pop 1)").as_bytes(), &options);
        let found =
            Vec::from_iter(answers(&run.output).into_iter().filter(|it| !it.contains("unknown\"")).map(String::from));
        let is_clean =
            found.len() == CHECKS && !run.diagnostics.contains("error") && !run.diagnostics.contains("not checked");
        assert!(
            is_clean && !run.output.contains("fails its check") && !run.output.contains("time"),
            "{text}{}{}",
            run.output,
            run.diagnostics
        );
        found
    }
}

fn count(found: &[String]) -> [usize; 2] {
    ["unsat", "sat"].map(|word| found.iter().filter(|&answer| answer == word).count())
}

fn assert_agree(one: &str, other: &str, context: &str) {
    assert!(one == other || one == "unknown" || other == "unknown", "{one}, but {other}\n{context}");
}

/// A script in scopes, and one of its checks alone, with its model, and as DIMACS. Counts `unsat` and `sat`.
pub fn answers_pass_their_checks(mut choices: Choices) -> [usize; 2] {
    let (dialect, check) =
        (choices.pick(&[Dialect::Z3, Dialect::Cvc5, Dialect::Own, Dialect::Own]), choices.below(CHECKS));
    let script = Script::new(choices, dialect);
    let (found, alone, mut options) = (script.checked_answers(), script.alone(check), Options::default());
    options.timeout = PATIENCE;
    let run = run_bytes(format!("{alone}(get-model)").as_bytes(), &options);
    assert_agree(answers(&run.output)[0], &found[check], &alone);
    // A printed constant reads back as a value that the assertions allow.
    let constants = run.output.lines().filter_map(|line| line.trim().strip_prefix("(define-fun x")).enumerate();
    let equation = |(at, line): (usize, &str)| {
        let (name, rest) = line.split_once(' ').unwrap();
        format!("(define-fun model{at} {rest}(assert (= x{name} model{at}))\n")
    };
    let fixed = format!("{alone}{}(check-sat)", String::from_iter(constants.map(equation)));
    assert_agree(answers(&run_bytes(fixed.as_bytes(), &options).output)[1], &found[check], &fixed);
    options.emit_dimacs = true;
    let emitted = run_bytes(alone.as_bytes(), &options).output;
    let again = run_bytes(emitted.as_bytes(), &Options::default());
    assert_ne!(again.status, 1, "{emitted}{}", again.diagnostics);
    assert_agree(["unknown", "sat", "unsat"][usize::from(again.status / 10)], &found[check], &emitted);
    count(&found)
}

/// Splits a check into jobs in `folder`, solves the cubes, and merges.
pub fn cubes_give_the_same_answer(choices: Choices, folder: &Path) -> [usize; 2] {
    let (problem, mut options) = (Script::new(choices, Dialect::Own).alone(0), Options::default());
    let direct = run_bytes(problem.as_bytes(), &options).output.trim().to_string();
    _ = std::fs::remove_dir_all(folder);
    options.cubes = Some(CubeWork::Split(folder.into(), 4));
    assert_eq!(run_bytes(problem.as_bytes(), &options).diagnostics, "", "{problem}");
    for job in (1..=4).map(|number| folder.join(format!("cube-{number}.smt2"))).filter(|job| job.exists()) {
        work(&job, &mut std::io::sink(), &Options::default());
        let result = std::fs::read_to_string(job.with_extension("out")).unwrap();
        assert!(answers(&result).first().is_some_and(|first| !first.starts_with("(error")), "{problem}{result}");
    }
    options.cubes = Some(CubeWork::Merge(folder.into()));
    let merged = run_bytes(problem.as_bytes(), &options);
    assert_agree(merged.output.lines().next().unwrap_or(&merged.diagnostics), &direct, &problem);
    count(&[direct])
}
