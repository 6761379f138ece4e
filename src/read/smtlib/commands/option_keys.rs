//! The spellings of options, and the options of other solvers.

/// Options of other solvers that change what a script means, with the values at which they do not.
pub(crate) const FOREIGN_SEMANTICS: [(&str, &str); 6] = [
    (":global-negate", "false"),
    (":dt-rewrite-error-sel", "false"),
    (":arith-no-partial-fun", "false"),
    (":div-zero-const", "false"),
    (":numeral-as-real", "false"),
    (":rewriter.hi-div0", "true"),
];

/// How the options start that only tune z3 or cvc5, apart from those of z3's modules.
const TUNING: &str = "auto-config ctrl-c debug- encoding memory- model pp- produce-model smtlib2- stats trace type-check \
    verbose warning well-sorted-check int-real-coercions arith- arrays- bitblast bool-to-bv bv- cbqi cegqi check- \
    conjecture-gen decision dt- e-matching early-exit enum-inst finite-model-find fmf- full-saturate-quant inst- \
    int-wf-ind interactive ite-simp lang learned-rewrite macros-quant mbqi miniscope-quant multi-trigger- nl- output-lang \
    pre-skolem- prenex-quant quant- quiet relevan repeat-simp sat- seed sets-e simplification solve-bv-as-int \
    sort-inference static-learning strict-parsing strings- sygus-inst symmetry-breaker term-db- trigger- uf- \
    unconstrained-simp unsat-cores-mode user-pat async-commands case-split delay-units nnf- phase-selection qi- restart-";

/// The one spelling of `key`: in lower case, with hyphens, and under the standard's name if it has one.
pub(crate) fn standard_key(key: &str) -> String {
    let key = key.to_ascii_lowercase().replace('_', "-");
    match &*key {
        ":global-decls" => ":global-declarations".into(),
        ":smt.core.minimize" | ":sat.core.minimize" => ":minimal-unsat-cores".into(),
        ":smt.random-seed" | ":sat.random-seed" => ":random-seed".into(),
        ":unsat-core" => ":produce-unsat-cores".into(),
        ":interactive-mode" => ":produce-assertions".into(),
        ":tlimit-per" | ":smt.timeout" | ":solver.timeout" | ":opt.timeout" => ":timeout".into(),
        _ => key,
    }
}

/// Whether ignoring the option `key`, in any spelling, could change an answer.
pub(crate) fn changes_meaning(key: &str) -> bool {
    let key = standard_key(key);
    matches!(&*key, ":selector-semantics" | ":global-declarations" | ":opt.priority")
        || FOREIGN_SEMANTICS.iter().any(|(other, _)| *other == key)
}

/// Whether only z3 has the option `key`. Those of its modules have a dot.
pub(crate) fn belongs_to_z3(key: &str) -> bool {
    key.contains('.') || matches!(key, ":auto-config" | ":auto_config" | ":global-decls")
}

/// Whether the standard key `key` is one that only tunes another solver.
pub(crate) fn only_tunes(key: &str) -> bool {
    belongs_to_z3(key) || TUNING.split(' ').any(|start| key[1..].starts_with(start))
}
