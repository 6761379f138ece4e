//! Random signatures and formulas, made through the library, with the SMT-LIB text that declares the same.

use super::Choices;
use rdt_cdcl::{DatatypeDecl, FieldSort, Function, Operator, SelectorSemantics, Solver, Sort, Term};
use std::fmt::Write;

/// What terms may hold besides datatypes and functions. Each level includes those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    /// Only what the reference calculus decides.
    Literals,
    Connectives,
    Linear,
    Measures,
    NonLinear,
}

pub const SEMANTICS: [(SelectorSemantics, &str); 3] = [
    (SelectorSemantics::Unspecified, "unspecified"),
    (SelectorSemantics::Designated, "designated"),
    (SelectorSemantics::Identity, "identity"),
];

pub struct Generator<'a> {
    pub solver: Solver,
    pub choices: Choices<'a>,
    pub declarations: String,
    level: Level,
    sorts: Vec<(Sort, String)>,
    leaves: Vec<(Term, Sort)>,
    functions: Vec<(Function, Vec<Sort>, Sort)>,
    testers: Vec<(Function, Sort)>,
    /// Numbers to multiply and divide by.
    factors: Vec<Term>,
}

/// For each constructor, the positions of its fields' sorts.
type Shape = Vec<Vec<usize>>;

impl<'a> Generator<'a> {
    pub fn new(choices: Choices<'a>, level: Level, (semantics, name): (SelectorSemantics, &str)) -> Self {
        let (mut solver, mut declarations) = (Solver::new(), String::from("(declare-sort U 0)\n"));
        solver.set_time_limit(super::PATIENCE);
        if semantics != SelectorSemantics::Unspecified {
            solver.set_selector_semantics(semantics);
            declarations += &format!("(set-option :selector-semantics {name})\n");
        }
        let mut sorts = vec![(Sort::BOOL, "Bool".into()), (solver.declare_sort("U").unwrap(), "U".into())];
        sorts.extend((level >= Level::Linear).then(|| (Sort::INT, "Int".into())));
        let (leaves, functions, testers, factors) = Default::default();
        let mut generator = Self { solver, choices, declarations, level, sorts, leaves, functions, testers, factors };
        for _ in 0..2 {
            let members = 1 + usize::from(generator.choices.one_in(3));
            generator.declare_group(members);
        }
        if generator.choices.one_in(3) {
            generator.declare_instance();
        }
        generator.declare_symbols();
        generator.add_operators();
        generator
    }

    /// The first constructor of each member has no field of the group, so it has a value.
    fn declare_group(&mut self, members: usize) {
        let (first, mut decls, mut shapes) = (self.sorts.len(), Vec::new(), Vec::new());
        let (mut heads, mut bodies) = (String::new(), String::new());
        for own in first..first + members {
            let is_enumeration = self.choices.one_in(5);
            let mut shape = Shape::new();
            for ctor in 0..1 + self.choices.below(4) {
                let fields = if is_enumeration { 0 } else { self.choices.below(3) };
                let choices = &mut self.choices;
                let field = |_| {
                    if ctor > 0 && choices.one_in(2) { first + choices.below(members) } else { choices.below(first) }
                };
                shape.push((0..fields).map(field).collect());
            }
            let mut decl = DatatypeDecl::new(&format!("D{own}"));
            write!(heads, "(D{own} 0)").unwrap();
            bodies.push('(');
            for (ctor, fields) in shape.iter().enumerate() {
                write!(bodies, "(c{own}_{ctor}").unwrap();
                let names: Vec<String> = (0..fields.len()).map(|field| format!("s{own}_{ctor}_{field}")).collect();
                let mut described = Vec::new();
                for (name, &field) in names.iter().zip(fields) {
                    let (sort, text) = match self.sorts.get(field) {
                        Some((sort, text)) => (FieldSort::Sort(*sort), text.clone()),
                        None => (FieldSort::Member(format!("D{field}"), Vec::new()), format!("D{field}")),
                    };
                    write!(bodies, " ({name} {text})").unwrap();
                    described.push((name.as_str(), sort));
                }
                decl = decl.constructor(&format!("c{own}_{ctor}"), &described);
                bodies.push(')');
            }
            bodies.push(')');
            decls.push(decl);
            shapes.push(shape);
        }
        writeln!(self.declarations, "(declare-datatypes ({heads}) ({bodies}))").unwrap();
        for (own, datatype) in (first..).zip(self.solver.declare_datatypes(&decls).unwrap()) {
            self.sorts.push((self.solver.instance(datatype, &[]).unwrap(), format!("D{own}")));
        }
        (first..).zip(&shapes).for_each(|(own, shape)| self.add_members(own, shape));
    }

    /// An option or a list of an earlier sort.
    fn declare_instance(&mut self) {
        let (own, argument, is_list) = (self.sorts.len(), self.choices.below(self.sorts.len()), self.choices.one_in(2));
        let names = [format!("s{own}_1_0"), format!("s{own}_1_1")];
        let fields = [(&*names[0], FieldSort::Parameter(0)), (&*names[1], FieldSort::Own)];
        let decl = DatatypeDecl::new("P").parameters(1).constructor(&format!("c{own}_0"), &[]);
        let decl = decl.constructor(&format!("c{own}_1"), &fields[..1 + usize::from(is_list)]);
        let tail = if is_list { format!("({} (P T))", names[1]) } else { String::new() };
        writeln!(
            self.declarations,
            "(declare-datatypes ((P 1)) ((par (T) ((c{own}_0) (c{own}_1 ({} T) {tail})))))",
            names[0]
        )
        .unwrap();
        let datatype = self.solver.declare_datatype(&decl).unwrap();
        let sort = self.solver.instance(datatype, &[self.sorts[argument].0]).unwrap();
        self.sorts.push((sort, format!("(P {})", self.sorts[argument].1)));
        self.add_members(own, &vec![Vec::new(), [argument, own][..1 + usize::from(is_list)].to_vec()]);
    }

    fn add_members(&mut self, own: usize, shape: &Shape) {
        let sort = self.sorts[own].0;
        for (ctor, fields) in shape.iter().enumerate() {
            let (name, fields) =
                (format!("c{own}_{ctor}"), Vec::from_iter(fields.iter().map(|&field| self.sorts[field].0)));
            for (index, &field) in fields.iter().enumerate() {
                self.functions.push((
                    self.solver.selector(sort, &format!("s{own}_{ctor}_{index}")).unwrap(),
                    vec![sort],
                    field,
                ));
            }
            self.functions.push((self.solver.constructor(sort, &name).unwrap(), fields, sort));
            self.testers.push((self.solver.tester(sort, &name).unwrap(), sort));
        }
        if self.level >= Level::Measures {
            let measures = [Operator::Size, Operator::Size, Operator::Length];
            self.functions.extend(measures.map(|measure| (measure.into(), vec![sort], Sort::INT)));
        }
    }

    fn declare_symbols(&mut self) {
        let reals = (self.level >= Level::Linear).then(|| (Sort::REAL, "Real".into()));
        for (index, (sort, text)) in self.sorts.clone().into_iter().chain(reals).enumerate() {
            let (domain, domain_text) = self.choices.pick(&self.sorts);
            writeln!(self.declarations, "(declare-fun f{index} ({domain_text}) {text})").unwrap();
            self.functions.push((
                self.solver.declare_function(&format!("f{index}"), &[domain], sort).unwrap(),
                vec![domain],
                sort,
            ));
            for name in (0..2 + self.choices.below(3)).map(|number| format!("x{index}_{number}")) {
                writeln!(self.declarations, "(declare-const {name} {text})").unwrap();
                self.leaves.push((self.solver.declare_const(&name, sort).unwrap(), sort));
            }
        }
    }

    fn add_operators(&mut self) {
        use Operator::*;
        let (bool, int, real) = (Sort::BOOL, Sort::INT, Sort::REAL);
        let mut add = |level, operators: &[Operator], domain: &[Sort], range| {
            let operators = operators.iter().filter(|_| self.level >= level);
            self.functions.extend(operators.map(|&operator| (operator.into(), domain.to_vec(), range)));
        };
        add(Level::Connectives, &[And, Or, Xor, Implies], &[bool, bool], bool);
        for &(sort, _) in &self.sorts {
            add(Level::Connectives, &[Ite], &[bool, sort, sort], sort);
            add(Level::Connectives, &[Eq], &[sort, sort], bool);
        }
        self.testers.iter().for_each(|&(tester, sort)| {
            self.functions.extend((self.level > Level::Literals).then(|| (tester, vec![sort], bool)))
        });
        if self.level < Level::Linear {
            return;
        }
        let mut add = |level, operators: &[Operator], domain: &[Sort], range| {
            let operators = operators.iter().filter(|_| self.level >= level);
            self.functions.extend(operators.map(|&operator| (operator.into(), domain.to_vec(), range)));
        };
        add(Level::Linear, &[Add, Sub], &[int, int], int);
        add(Level::Linear, &[Add, Sub], &[real, int], real);
        add(Level::Linear, &[Le, Lt, Eq], &[real, real], bool);
        add(Level::Linear, &[ToInt], &[real], int);
        add(Level::NonLinear, &[Mul, IntDiv, Mod], &[int, int], int);
        add(Level::NonLinear, &[Div], &[real, int], real);
        self.factors = [-3, -2, 2, 3, 5].map(|factor| self.solver.int(factor).unwrap()).into();
        self.leaves.extend([-2, 0, 1, 3].map(|number| (self.solver.int(number).unwrap(), int)));
        self.leaves.push((self.solver.real("1/2".parse::<rdt_cdcl::Number>().unwrap()), real));
    }

    pub fn term(&mut self, sort: Sort, depth: usize) -> Term {
        if depth == 0 || self.choices.one_in(3) {
            let leaves: Vec<_> = self.leaves.iter().filter(|leaf| leaf.1 == sort).collect();
            return self.choices.pick(&leaves).0;
        }
        if sort == Sort::INT && self.choices.one_in(5) {
            let args = [self.term(sort, depth - 1), self.choices.pick(&self.factors)];
            return self
                .solver
                .apply(self.choices.pick(&[Operator::Mul, Operator::IntDiv, Operator::Mod]), &args)
                .unwrap();
        }
        let functions: Vec<_> = self.functions.iter().filter(|function| function.2 == sort).collect();
        let (function, domain, _) = self.choices.pick(&functions).clone();
        let args: Vec<Term> = domain.iter().map(|&sort| self.term(sort, depth - 1)).collect();
        self.solver.apply(function, &args).unwrap()
    }

    pub fn literal(&mut self) -> Term {
        let wants_numbers = self.level >= Level::Linear && self.choices.one_in(4);
        let (sort, depth) =
            (if wants_numbers { Sort::INT } else { self.choices.pick(&self.sorts).0 }, self.choices.below(4));
        let terms = [self.term(sort, depth), self.term(sort, depth)];
        let testers: Vec<Function> =
            self.testers.iter().filter(|tester| tester.1 == sort).map(|tester| tester.0).collect();
        let atom = match self.choices.below(7) {
            0 | 1 if !testers.is_empty() => self.solver.apply(self.choices.pick(&testers), &terms[..1]),
            0..3 if sort == Sort::INT => self.solver.apply(self.choices.pick(&[Operator::Le, Operator::Lt]), &terms),
            2 if sort != Sort::BOOL => {
                let mut members = terms.to_vec();
                for _ in 0..1 + self.choices.below(3) {
                    members.push(self.term(sort, 1));
                }
                members.dedup();
                self.solver.apply(Operator::Distinct, &members)
            }
            0..4 if sort == Sort::BOOL => Ok(terms[0]),
            _ => self.solver.equal(terms[0], terms[1]),
        };
        if self.choices.one_in(3) { self.solver.not(atom.unwrap()).unwrap() } else { atom.unwrap() }
    }

    /// A literal, or a short clause where the level allows one.
    pub fn formula(&mut self) -> Term {
        let width = if self.level == Level::Literals { 1 } else { self.choices.pick(&[1, 1, 1, 2, 2, 3]) };
        let literals: Vec<Term> = (0..width).map(|_| self.literal()).collect();
        if width == 1 { literals[0] } else { self.solver.apply(Operator::Or, &literals).unwrap() }
    }

    pub fn formulas(&mut self, most: usize) -> Vec<Term> {
        (0..=self.choices.below(most)).map(|_| self.formula()).collect()
    }

    /// Commands that assert `formulas`.
    pub fn assertions(&self, formulas: &[Term]) -> String {
        formulas.iter().map(|&formula| format!("(assert {})\n", self.solver.to_smtlib(formula).unwrap())).collect()
    }
}
