//! The arguments of z3 and cvc5, as our own.

use std::ffi::OsString;
use std::path::Path;

/// Flags that ask for what is always so, or that only tune the other solver. `--no-` may stand before a long one.
const IGNORED: &str = "-in -smt2 -dimacs -nw -i -q -m --incremental --interactive --quiet --produce-models \
    --produce-assignments --produce-assertions --produce-unsat-assumptions --strict-parsing --strings-exp --arrays-exp \
    --sets-exp --fp-exp --dt-nested-rec --finite-model-find --fmf-fun --fmf-bound --full-saturate-quant --enum-inst \
    --mbqi --cegqi --e-matching --quant-ind --conjecture-gen --nl-cov --nl-ext-tplanes --condense-function-values \
    --interactive-prompt --bv-print-consts-as-indexed-symbols --stats-internal";
/// The same, for cvc5's flags with a value.
const IGNORED_WITH_VALUE: &str = "--force-logic --verbosity --simplification --decision --user-pat --inst-when --nl-ext \
    --bitblast --bv-solver --dag-thresh --model-u-print";
/// cvc5's flags that set the option of their name to `true`.
const SWITCHES: &str =
    "--print-success --produce-unsat-cores --minimal-unsat-cores --dump-models --global-declarations";
const LANGUAGE_FLAGS: &str = "--lang -L --input-language --output-lang --output-language";
const LANGUAGES: &str = "auto smt smt2 smt2.5 smt2.6 smt2.7 smtlib smtlib2 smtlib2.6";
const LIMITS_AND_SEEDS: &str = "--tlimit --tlimit-per --rlimit --rlimit-per --seed --sat-random-seed";

fn is_in(list: &str, word: &str) -> bool {
    list.split(' ').any(|entry| entry == word)
}

/// The name and the value, if `text` has the shape `NAME=VALUE`.
pub fn parameter(text: &str) -> Option<(&str, &str)> {
    let (name, value) = text.split_once('=')?;
    let is_name = name.starts_with(|first: char| first.is_ascii_alphabetic())
        && name.chars().all(|letter| letter.is_ascii_alphanumeric() || "._-".contains(letter));
    (is_name && !value.is_empty()).then_some((name, value))
}

/// Our flag for `text`. It is empty if none is needed, and nothing if `text` is no argument of theirs.
fn ours(text: &str) -> Option<String> {
    let (flag, value) = text.split_once([':', '=']).unwrap_or((text, ""));
    let positive = flag.replacen("--no-", "--", 1);
    Some(match (flag, value) {
        ("-v", "") => "--verbose".into(),
        ("-model", "") => "--model".into(),
        ("-st", "") => "--stats".into(),
        ("-version", "") => "--version".into(),
        ("--check-unsat-cores" | "--check-proofs", "") => "--check-unsat".into(),
        ("-v", _) | ("-T" | "-t" | "-memory" | "--tlimit" | "--tlimit-per" | "memory_max_size", "0") => String::new(),
        ("-T", seconds) => format!("--timeout={seconds}"),
        ("--tlimit", milliseconds) => format!("--timeout={milliseconds}e-3"),
        ("-t" | "--tlimit-per", milliseconds) => format!("--check-timeout={milliseconds}e-3"),
        ("-memory" | "memory_max_size", megabytes) => format!("--memory-limit={megabytes}"),
        ("--rlimit" | "--rlimit-per", count) => format!("--option=rlimit={count}"),
        ("--seed" | "--sat-random-seed" | "-rs", seed) => format!("--option=random-seed={seed}"),
        (_, "") if is_in(IGNORED, &positive) => String::new(),
        (_, "") if is_in(SWITCHES, &positive) => format!("--option={}={}", &positive[2..], positive == flag),
        _ if is_in(IGNORED_WITH_VALUE, flag) || (is_in(LANGUAGE_FLAGS, flag) && is_in(LANGUAGES, value)) => {
            String::new()
        }
        // A file that is missing must not turn into a run on standard input.
        _ if parameter(text).is_some() && !Path::new(text).exists() && !super::input::is_problem(value) => {
            format!("--option={text}")
        }
        _ => return None,
    })
}

/// `takes_value` says after which of our own flags the next argument is to be left alone.
pub fn translate(mut arguments: impl Iterator<Item = OsString>, takes_value: fn(&str) -> bool) -> Vec<OsString> {
    let mut translated = Vec::from_iter(arguments.next());
    while let Some(argument) = arguments.next() {
        let mut text = argument.to_string_lossy().into_owned();
        if [IGNORED_WITH_VALUE, LANGUAGE_FLAGS, LIMITS_AND_SEEDS].iter().any(|list| is_in(list, &text)) {
            text.extend(arguments.next().map(|value| format!("={}", value.display())));
        }
        match ours(&text) {
            Some(flag) => translated.extend((!flag.is_empty()).then(|| flag.into())),
            None => {
                let untouched = if text == "--" { usize::MAX } else { usize::from(takes_value(&text)) };
                translated.push(argument);
                translated.extend(arguments.by_ref().take(untouched));
            }
        }
    }
    translated
}
