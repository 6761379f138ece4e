//! Terms as code for the machine. A term that a body uses twice gets a slot, so that it is evaluated once.

use crate::term::{FuncId, Op, SortId, TermId, Terms, datatype_op, quantifier_op, subterms};
use rustc_hash::FxHashMap;

/// A position in [`Bytecode::code`].
pub(super) type CodeId = u32;

/// A run of [`Bytecode::operands`].
#[derive(Clone, Copy)]
pub(super) struct CodeList {
    pub first: u32,
    pub count: u32,
}

/// Equality, or an operator of integers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Primitive {
    Eq,
    Le,
    Lt,
    Add,
    Mul,
    Div,
    Mod,
}

/// `false` and `true` are constructors 0 and 1.
#[derive(Clone, Copy)]
pub(super) enum Code {
    /// A cell of the running call.
    Slot(u32),
    /// The cell of a declared constant.
    Global(u32),
    Int(i64),
    Build(u32, CodeList),
    Field {
        tag: u32,
        index: u32,
        of: CodeId,
    },
    /// If the value has the constructor.
    If {
        tag: u32,
        of: CodeId,
        then: CodeId,
        otherwise: CodeId,
    },
    Call(u32, CodeList),
    Binary(Primitive, CodeId, CodeId),
    /// Something that the machine cannot evaluate. It gives up a candidate that leads here.
    Fail,
}

/// Its cells are the arguments, then the slots.
#[derive(Clone, Copy)]
pub(super) struct Routine {
    pub slots: CodeList,
    pub body: CodeId,
}

#[derive(Default)]
pub(super) struct Bytecode {
    pub code: Vec<Code>,
    pub operands: Vec<CodeId>,
    /// The goal comes first.
    pub functions: Vec<Routine>,
    pub constants: Vec<TermId>,
    called: Vec<FuncId>,
}

const FALSE: CodeId = 0;
const TRUE: CodeId = 1;

impl Bytecode {
    /// The code of the formula `goal`, and of all that it calls.
    pub fn new(terms: &Terms, goal: TermId) -> Self {
        let mut program = Self::default();
        program.code.extend([0, 1].map(|tag| Code::Build(tag, CodeList { first: 0, count: 0 })));
        program.add_function(terms, &[], goal);
        while let Some(&func) = program.called.get(program.functions.len() - 1) {
            let definition = terms.definitions.get(func).expect("only defined functions are called");
            program.add_function(terms, &definition.params, definition.body);
        }
        program
    }

    #[inline]
    pub fn operands(&self, operands: CodeList) -> &[CodeId] {
        &self.operands[operands.first as usize..][..operands.count as usize]
    }

    fn add(&mut self, code: Code) -> CodeId {
        self.code.push(code);
        self.code.len() as CodeId - 1
    }

    fn list(&mut self, operands: &[CodeId]) -> CodeList {
        self.operands.extend(operands);
        CodeList { first: (self.operands.len() - operands.len()) as u32, count: operands.len() as u32 }
    }

    fn add_function(&mut self, terms: &Terms, params: &[TermId], body: TermId) {
        let (parts, mut uses) = (subterms(terms, &[body], |_| true), FxHashMap::<TermId, u32>::default());
        parts.iter().flat_map(|&part| terms.args(part)).for_each(|&arg| *uses.entry(arg).or_default() += 1);
        let (mut done, mut slots) = (FxHashMap::default(), Vec::new());
        for part in parts {
            let args: Vec<CodeId> = terms.args(part).iter().map(|arg| done[arg]).collect();
            let mut code = match params.iter().position(|&param| param == part) {
                Some(position) => self.add(Code::Slot(position as u32)),
                None => self.translate(terms, part, &args),
            };
            let is_test = matches!(terms.op(part), Op::Sel(_) | Op::Is(_));
            let is_cheap = args.is_empty() || (is_test && matches!(self.code[args[0] as usize], Code::Slot(_)));
            if uses.get(&part) > Some(&1) && !is_cheap {
                slots.push(code);
                code = self.add(Code::Slot((params.len() + slots.len() - 1) as u32));
            }
            done.insert(part, code);
        }
        let slots = self.list(&slots);
        self.functions.push(Routine { slots, body: done[&body] });
    }

    /// A choice on `condition`, which looks through a test.
    fn choose(&mut self, condition: CodeId, then: CodeId, otherwise: CodeId) -> CodeId {
        self.add(match self.code[condition as usize] {
            Code::If { tag, of, then: TRUE, otherwise: FALSE } => Code::If { tag, of, then, otherwise },
            Code::If { tag, of, then: FALSE, otherwise: TRUE } => {
                Code::If { tag, of, then: otherwise, otherwise: then }
            }
            _ => Code::If { tag: 1, of: condition, then, otherwise },
        })
    }

    fn chain(&mut self, primitive: Primitive, args: &[CodeId]) -> CodeId {
        args[1..].iter().fold(args[0], |left, &right| self.add(Code::Binary(primitive, left, right)))
    }

    fn translate(&mut self, terms: &Terms, term: TermId, args: &[CodeId]) -> CodeId {
        fn position<T: PartialEq>(list: &mut Vec<T>, item: T) -> u32 {
            list.iter().position(|other| *other == item).unwrap_or_else(|| {
                list.push(item);
                list.len() - 1
            }) as u32
        }
        let tag = |ctor| terms.sorts.ctor(ctor).index as u32;
        let code = match terms.op(term) {
            _ if terms.sort(term) == SortId::REAL => Code::Fail,
            Op::False => return FALSE,
            Op::WordLiteral(_) => {
                terms.as_word(term).and_then(|word| word.try_into().ok()).map_or(Code::Fail, Code::Int)
            }
            Op::Word(_) => Code::Fail,
            Op::True => return TRUE,
            Op::Not => return self.choose(args[0], FALSE, TRUE),
            Op::And => {
                return args.iter().copied().rev().reduce(|rest, arg| self.choose(arg, rest, FALSE)).unwrap_or(TRUE);
            }
            Op::Or => {
                return args.iter().copied().rev().reduce(|rest, arg| self.choose(arg, TRUE, rest)).unwrap_or(FALSE);
            }
            Op::Ite => return self.choose(args[0], args[1], args[2]),
            Op::Distinct if args.len() <= 64 => {
                let pairs = (0..args.len()).flat_map(|second| (0..second).map(move |first| (first, second)));
                return pairs.rfold(TRUE, |rest, (first, second)| {
                    let same = self.add(Code::Binary(Primitive::Eq, args[first], args[second]));
                    self.choose(same, FALSE, rest)
                });
            }
            Op::Eq => return self.chain(Primitive::Eq, args),
            Op::Le => return self.chain(Primitive::Le, args),
            Op::Lt => return self.chain(Primitive::Lt, args),
            Op::Add => return self.chain(Primitive::Add, args),
            Op::Mul => return self.chain(Primitive::Mul, args),
            Op::IntDiv => return self.chain(Primitive::Div, args),
            Op::Mod => return self.chain(Primitive::Mod, args),
            Op::Ctor(ctor) => Code::Build(tag(ctor), self.list(args)),
            Op::Is(ctor) => Code::If { tag: tag(ctor), of: args[0], then: TRUE, otherwise: FALSE },
            Op::Sel(sel) => {
                let field = terms.sorts.sel(sel);
                Code::Field { tag: tag(field.ctor), index: field.index as u32, of: args[0] }
            }
            Op::App(_) if terms.is_constant(term) => Code::Global(position(&mut self.constants, term)),
            Op::App(func) if terms.callee(term).is_some() => {
                Code::Call(position(&mut self.called, func) + 1, self.list(args))
            }
            #[allow(unreachable_patterns)]
            Op::App(_)
            | Op::Abstract(_)
            | Op::String(_)
            | Op::Array(_)
            | Op::Distinct
            | quantifier_op!()
            | datatype_op!()
            | Op::Div
            | Op::ToReal
            | Op::ToInt => Code::Fail,
            Op::Number(_) => terms
                .as_number(term)
                .and_then(|number| number.numerator().try_into().ok())
                .map_or(Code::Fail, Code::Int),
        };
        self.add(code)
    }
}
