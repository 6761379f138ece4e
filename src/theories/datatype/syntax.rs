//! The names and sort rules of datatypes, besides the constructors and selectors that a declaration brings.

use crate::error::Error;
use crate::term::{
    Args, CtorId, Op, SelId, SortPattern, Sorts, TermId, Terms, non_datatype_op, write_qualified, write_symbol,
};
use crate::theories::syntax::Arity::Exactly;
use crate::theories::syntax::{Builtin, Syntax, fit_each, wrong_sort};
use dashu_int::UBig;

pub(crate) const SYNTAX: Syntax = Syntax { sorts: &[], operators: &[SIZE, LENGTH, TUPLE_SELECT, TUPLE_UPDATE] };

pub(crate) const SIZE: Builtin = Builtin::new("_size", Exactly(1), |terms, of| measure(terms, Op::Size, of.args[0]));
pub(crate) const LENGTH: Builtin =
    Builtin::new("dt.length", Exactly(1), |terms, of| measure(terms, Op::Length, of.args[0]));

const TUPLE_SELECT: Builtin = Builtin::new("tuple.select", Exactly(1), |terms, of| {
    let sel = tuple_field(terms, of.args[0], &of.indices[0])?;
    Ok(terms.make(Op::Sel(sel), of.args))
})
.indexed(1);
const TUPLE_UPDATE: Builtin = Builtin::new("tuple.update", Exactly(2), |terms, of| {
    let sel = tuple_field(terms, of.args[0], &of.indices[0])?;
    update(terms, sel, of.args)
})
.indexed(1);

/// The tuple of the fields of `tuple` at `positions`.
pub(crate) fn project(terms: &mut Terms, tuple: TermId, positions: &[UBig]) -> Result<TermId, Error> {
    let mut fields = Args::new();
    for position in positions {
        let sel = tuple_field(terms, tuple, position)?;
        fields.push(terms.make(Op::Sel(sel), &[tuple]));
    }
    let (sorts, decl) =
        (Vec::from_iter(fields.iter().map(|&field| terms.sort(field))), terms.sorts.tuple(fields.len()));
    let sort = terms.sorts.instance(decl, &sorts)?;
    Ok(terms.make(Op::Ctor(terms.sorts.nth_ctor(sort, 0)), &fields))
}

fn tuple_field(terms: &Terms, tuple: TermId, index: &UBig) -> Result<SelId, Error> {
    let sorts = &terms.sorts;
    let ctor = sorts.ctors(terms.sort(tuple)).next().filter(|&ctor| sorts.is_tuple(sorts.origin(ctor).0));
    let field = ctor.and_then(|ctor| sorts.fields(ctor).nth(index.try_into().ok()?));
    field.ok_or_else(|| wrong_sort(terms, tuple, 0, &format!("a tuple with a field {index}")))
}

fn measure(terms: &mut Terms, op: Op, arg: TermId) -> Result<TermId, Error> {
    if terms.sorts.is_datatype(terms.sort(arg)) {
        Ok(terms.make(op, &[arg]))
    } else {
        Err(wrong_sort(terms, arg, 0, "a datatype"))
    }
}

/// The first of `args` with the second for its field `sel`. A value without that field stays as it is.
pub(crate) fn update(terms: &mut Terms, sel: SelId, args: &[TermId]) -> Result<TermId, Error> {
    let field = terms.sorts.sel(sel);
    let args = fit_each(terms, args, &[terms.sorts.ctor(field.ctor).sort, field.sort])?;
    let fields = terms.sorts.fields(field.ctor);
    let fields: Args =
        fields.map(|other| if other == sel { args[1] } else { terms.make(Op::Sel(other), &args[..1]) }).collect();
    let (applies, updated) = (terms.make(Op::Is(field.ctor), &args[..1]), terms.make(Op::Ctor(field.ctor), &fields));
    Ok(terms.make(Op::Ite, &[applies, updated, args[0]]))
}

pub(crate) fn name(sorts: &Sorts, op: Op) -> &str {
    match op {
        Op::Ctor(ctor) | Op::Is(ctor) => sorts.ctor_name(ctor),
        Op::Sel(sel) => sorts.sel_name(sel),
        Op::Below => "@below",
        Op::Size => SIZE.name,
        Op::Length => LENGTH.name,
        non_datatype_op!() => unreachable!("{op:?} is of another theory"),
    }
}

/// Writes the operator of `term`, which the script calls `name`.
pub(crate) fn write_head(out: &mut String, terms: &Terms, term: TermId, name: &str, overloaded: &dyn Fn(&str) -> bool) {
    match terms.op(term) {
        Op::Ctor(ctor) if !fields_fix_instance(&terms.sorts, ctor) || overloaded(name) => {
            write_qualified(out, name, &terms.sorts, terms.sort(term));
        }
        Op::Sel(sel) if terms.sorts.is_tuple(terms.sorts.origin(terms.sorts.sel(sel).ctor).0) => {
            out.extend(["(_ tuple.select ", name, ")"])
        }
        Op::Is(_) => {
            out.push_str("(_ is ");
            write_symbol(out, name);
            out.push(')');
        }
        Op::Ctor(_) | Op::Sel(_) | Op::Below | Op::Size | Op::Length | non_datatype_op!() => write_symbol(out, name),
    }
}

/// Whether the sorts of its fields say which instance `ctor` belongs to. z3 cannot tell that for mutually recursive
/// datatypes, so it does not count where a field is an instance of another parametric one.
fn fields_fix_instance(sorts: &Sorts, ctor: CtorId) -> bool {
    let (decl, index) = sorts.origin(ctor);
    let is_foreign = |pattern: &SortPattern| matches!(pattern, SortPattern::Apply(other, args) if *other != decl && !args.is_empty());
    let patterns = || sorts.decl(decl).ctors[index].fields.iter().map(|(_, pattern)| pattern);
    (0..sorts.decl(decl).arity)
        .all(|param| patterns().any(|pattern| pattern.mentions(param)) && !patterns().any(is_foreign))
}
