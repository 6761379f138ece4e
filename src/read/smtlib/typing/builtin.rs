//! Datatypes that need no declaration. Each is declared where it is first used, so a script's own names win.

use super::env::Env;
use super::symbols::{FunctionSymbol, SortSymbol};
use crate::term::{CtorDecl, DeclId, Op, SortPattern};

/// Declares z3's `(List T)`, unless some `List` is in scope. Returns whether it did.
pub(crate) fn declare_list(env: &mut Env) -> bool {
    let list = env.names.intern(b"List");
    if env.symbols.sort(list).is_some() {
        return false;
    }
    let sorts = &mut env.session.terms_mut().sorts;
    let decl = sorts.upcoming_decl(0);
    let tail = SortPattern::Apply(decl, vec![SortPattern::Param(0)]);
    let fields = vec![("head".into(), SortPattern::Param(0)), ("tail".into(), tail)];
    let ctors = vec![CtorDecl { name: "nil".into(), fields: Vec::new() }, CtorDecl { name: "insert".into(), fields }];
    sorts.declare_datatypes(vec![("List".into(), 1, ctors)]).expect("a list is well-founded and small");
    bind_declaration(env, decl);
    true
}

/// Binds the name of a complete declaration, and those of its constructors and selectors.
pub(crate) fn bind_declaration(env: &mut Env, decl: DeclId) {
    let sorts = &mut env.session.terms_mut().sorts;
    let arity = sorts.decl(decl).arity;
    let plain = (arity == 0).then(|| sorts.instance(decl, &[]).expect("declaring it made its only instance"));
    let symbol = plain.map_or(SortSymbol::Declaration(decl, arity), SortSymbol::Sort);
    let terms = env.session.terms();
    let sorts = &terms.sorts;
    env.symbols.bind_sort(env.names.intern(sorts.decl(decl).name.as_bytes()), symbol);
    for (index, ctor) in sorts.decl(decl).ctors.iter().enumerate() {
        let instance = plain.map(|sort| sorts.nth_ctor(sort, index));
        let symbol =
            instance.map_or(FunctionSymbol::Constructor(decl, index), |ctor| FunctionSymbol::Member(Op::Ctor(ctor)));
        env.symbols.bind(terms, env.names.intern(ctor.name.as_bytes()), symbol);
        for (field, (name, _)) in ctor.fields.iter().enumerate() {
            let selector = instance.map(|ctor| FunctionSymbol::Member(Op::Sel(sorts.nth_field(ctor, field))));
            env.symbols.bind(
                terms,
                env.names.intern(name.as_bytes()),
                selector.unwrap_or(FunctionSymbol::Selector(decl, index, field)),
            );
        }
    }
}

/// Declares the five rounding modes, which preludes mention, unless some `RoundingMode` is in scope.
pub(crate) fn declare_rounding_mode(env: &mut Env) {
    const MODES: [&str; 5] =
        ["NearestTiesToEven", "NearestTiesToAway", "TowardPositive", "TowardNegative", "TowardZero"];
    let name = env.names.intern(b"RoundingMode");
    if env.symbols.sort(name).is_none() {
        let sorts = &mut env.session.terms_mut().sorts;
        let decl = sorts.upcoming_decl(0);
        let ctors = MODES.map(|mode| CtorDecl { name: format!("round{mode}").into(), fields: Vec::new() });
        sorts
            .declare_datatypes(vec![("RoundingMode".into(), 0, ctors.into())])
            .expect("an enumeration is well-founded");
        bind_declaration(env, decl);
    }
}
