//! What the reader accepts, what it refuses, and how it replies.

use crate::scripts::{run, verdicts};
use rdt_cdcl::maude::Module;
use rdt_cdcl::script::{Options, run_bytes};
use rdt_cdcl::{Error, Unknown};
use std::time::Duration;

const NAT: &str = "fmod N is sort Nat . ops 0 1 : -> Nat [ctor] . op s_ : Nat -> Nat [ctor] .
    op _+_ : Nat Nat -> Nat [ctor assoc comm id: 0] . op _-_ : Nat Nat -> Nat [ctor] . vars X Y : Nat . endfm\n";

#[test]
fn replies_have_maudes_layout() {
    let commands = "red s X + 0 .\nunify s X =? s Y .\nunify X =? s X .\nvariant unify X =? 1 .\nvariant unify 0 =? 1 .
        get variants in N : s X .\nvar-sat X + 1\n = 1 .\nvar-valid X != 1 .\nred 2 .\nquit\nred 0 .";
    let expected = "=\nred s X + 0 .\nresult Nat: s X\n\
        =\nunify s X =? s Y .\n\nUnifier 1\nX --> #1:Nat\nY --> #1:Nat\n=\nunify X =? s X .\nNo unifier.\n\
        =\nvariant unify X =? 1 .\n\nUnifier 1\nX --> 1\n\nNo more unifiers.\n=\nvariant unify 0 =? 1 .\nNo unifiers.\n\
        =\nget variants in N : s X .\n\nVariant 1\nNat: s #1:Nat\nX --> #1:Nat\n\nNo more variants.\n\
        =\nvar-sat X + 1 = 1 .\nsat\nX --> 0\n=\nvar-valid X != 1 .\ninvalid\nX --> 1\n\
        =\nred 2 .\nerror: input.maude:12:5: `2` is not declared; built-in numbers are not supported\n";
    let run = run(format!("{NAT}{commands}").as_bytes());
    assert_eq!((run.output.replace(&"=".repeat(42), "=").as_str(), run.status), (expected, 1));
}

#[test]
fn ordinary_files_are_read() {
    let module = Module::load(
        r#"***( a block (with parentheses)
           fmod HIDDEN is )
        *** (a line comment) with more text
        mod LISTS is
          protecting BOOL .
          sorts Item NeList List Colour Shade .  subsorts Item < NeList < List .
          ops a b (the end) : -> Item [ctor] .
          op nil : -> List [ctor format (g o)] .
          op __ : List List -> List [ctor assoc id: nil metadata "a . b ] c"] .
          op __ : NeList List -> NeList [ctor ditto] .
          op __ : List NeList -> NeList [ctor ditto] .
          op _^_ : Item Item -> Item [gather (e E) prec 20 memo] .
          ops _`[_`] <_,_> : Item Item -> Item [prec 10] .
          op _._ : Item Item -> Item [prec 5] .
          op rev : List -> List .
          op _in_ : Item List -> Bool [prec 50] .
          op red : -> Colour .  op red : -> Shade .
          var I : Item .  vars L K : List .
          eq [empty] : rev(nil) = nil .
          eq rev(I L) = rev(L) I [label step metadata "x"] .
          eq I in L I K = true .
          eq b b = b .
          eq a [ I ] = I . --- the brackets are the operator's
        endm"#,
    )
    .unwrap();
    for (term, normal) in [
        ("rev(a b the end)", "the end b a"),
        ("a b b b a", "a b a"),
        ("a ^ b ^ a", "a ^ (b ^ a)"),
        ("_^_(a ^ b, a)", "(a ^ b) ^ a"),
        ("a[a . b]", "a . b"),
        ("< a , J:Item >", "< a, J:Item >"),
        ("not a in b a b or false implies false", "true"),
        ("(red).Shade", "(red).Shade"),
    ] {
        assert_eq!((module.reduce(term).unwrap(), module.reduce(normal).unwrap()), (normal.into(), normal.into()));
    }
    assert!(
        matches!(module.unify("L =? K"), Err(Error::Unknown(Unknown::Incomplete(why))) if why.contains("not commutative"))
    );
}

#[test]
fn a_refused_module_names_the_feature_and_gives_no_verdict() {
    for (declaration, complaint) in [
        ("ceq f(X) = X if X = a .", "2:1: a conditional equation"),
        ("rl a => a .", "2:1: a rewrite rule"),
        ("mb a : S .", "2:1: a membership"),
        ("eq f(X) = a [owise] .", "2:14: the attribute `owise`"),
        ("op g : S -> S [iter] .", "2:16: the attribute `iter`"),
        ("op g : S S -> S [left id: a] .", "2:18: the attribute `left id:`"),
        ("op g : [S] -> S .", "2:8: a kind"),
        ("op g : S ~> S .", "2:10: a partial operator"),
        ("pr NAT .", "2:4: the predefined module NAT"),
        ("pr LIST{S} .", "2:8: a module expression"),
        ("eq f(X) = if X == a then a else X fi .", "2:16: the built-in `_==_`"),
        ("op _=_ : S S -> S .", "2:4: `=` is reserved"),
        ("op g : U -> S .", "2:8: the sort `U` is not declared"),
        ("sort U\nop u : -> U .", "3:1: expected a period"),
        ("sort U .", "2:6: the sort `U` is empty"),
        ("subsort S < L .", "2:9: this makes the subsorts a cycle"),
        ("eq X = a .", "2:1: the equation rewrites a bare variable"),
        ("eq f(a) = X .", "2:1: the right side has a variable"),
        ("eq l = a .", "2:1: the equation can raise a sort, from L to S"),
        ("op g : L -> S . eq g(a) = a .", "2:20: this term has no sort"),
        ("op _*_ : S S -> S . eq a * a * a = a .", "2:24: what starts here is ambiguous"),
        ("op g : S S -> S [comm] . op g : L L -> L .", "2:29: the overloads of `g` do not share their axioms"),
        ("sort M . subsort M < S . op l : -> M .", "2:29: `l` has no least sort"),
        ("op g : S S -> S [id: f(a)] . eq a = l .", "2:4: an equation rewrites the identity of `g`"),
        ("negative-pattern f(a) .", "2:1: `f` is no predicate"),
    ] {
        let module = "fmod M is sorts L S . subsort L < S . op a : -> S [ctor] . op l : -> L [ctor] . op f : S -> S . var X : S .";
        let run = run(format!("{module}\n{declaration}\nendfm\nvar-sat a = a .\n{NAT}var-sat 0 = 0 .").as_bytes());
        assert!(
            run.diagnostics.contains(&format!("error: input.maude:{complaint}")),
            "{declaration}: {}",
            run.diagnostics
        );
        assert_eq!(
            (run.output.matches("\nerror: input.maude:").count(), verdicts(&run.output).as_str(), run.status),
            (1, "sat", 1)
        );
    }
}

#[test]
fn a_command_never_falls_back_on_an_earlier_module() {
    for later in [
        "fmod N is sort S endfm",
        "fmdo M is sort S . endfm",
        "load other",
        "fth T is endfth",
        "fmod M is pr K . endfm",
    ] {
        let run = run(format!("{NAT}{later}\nvar-sat 0 = 0 .").as_bytes());
        assert_eq!((verdicts(&run.output).as_str(), run.status), ("", 1), "{later}");
    }
}

#[test]
fn a_module_does_not_outlive_what_it_imports() {
    let base = |equation| format!("fmod A is sort S . ops a b : -> S [ctor] . {equation} endfm\n");
    let (importers, command) = ("fmod B is pr A . endfm fmod C is pr B . endfm\n", "var-sat in C : a = b .\n");
    let run = run([&base(""), importers, command, &base("eq a = b [variant] ."), command, importers, command]
        .concat()
        .as_bytes());
    assert_eq!(verdicts(&run.output), "unsat sat");
    assert!(run.output.contains("input.maude:4:6: module C imports an earlier A"), "{run:?}");
}

#[test]
fn a_period_in_a_term_may_come_before_the_name_of_a_command() {
    let module =
        "fmod M is sort S . ops a q red : -> S [ctor] . op _._ : S S -> S [ctor] . eq q . q = a . q [variant] . endfm";
    let run =
        run(format!("{module}\nvar-sat a = a . q .\nvar-sat a = a . red /\\ a = a .\nvar-valid q . q = a . q .")
            .as_bytes());
    assert_eq!((verdicts(&run.output).as_str(), run.status), ("unsat unsat valid", 0));
}

#[test]
fn encodings_and_line_ends_do_not_matter() {
    let text = format!("*** \u{e9}\n{NAT}var-sat\u{a0}X = 1 .\nred ? .\n");
    let expected = run(text.as_bytes());
    assert!(expected.output.contains("sat\nX --> 1\n") && expected.output.contains("input.maude:5:5"), "{expected:?}");
    let utf16: Vec<u8> =
        format!("\u{feff}{}", text.replace('\n', "\r\n")).encode_utf16().flat_map(u16::to_le_bytes).collect();
    let latin1: Vec<u8> = text.replace('\n', "\r").chars().map(|character| character as u8).collect();
    assert_eq!([run(&utf16), run(&latin1)], [expected.clone(), expected]);
}

#[test]
fn colour_codes_are_skipped() {
    let run = run(format!("{NAT}\x1B[1;32mvar-sat\x1B[0m X = \x1B[31m1\x1B[m\x1B[K .").as_bytes());
    assert!(run.output.ends_with("sat\nX --> 1\n") && run.status == 0, "{run:?}");
}

#[test]
fn a_refused_command_names_the_cause() {
    for (command, complaint) in [
        ("unify [2] X =? Y .", "3:7: a bound on a command is not supported"),
        ("red in N: 0 .", "3:5: expected `in NAME :`"),
        ("search X =>* Y .", "3:1: the command `search` is not supported"),
    ] {
        let run = run(format!("{NAT}{command}").as_bytes());
        assert!(run.output.contains(&format!("error: input.maude:{complaint}")), "{run:?}");
    }
}

#[test]
fn deep_and_long_terms_need_no_stack() {
    let (module, count) = (Module::load(NAT).unwrap(), 50_000);
    let deep = "s ".repeat(count);
    assert_eq!(module.unify(&format!("{deep}X =? {deep}s 0")).unwrap()[0].get("X"), Some("s 0"));
    assert_eq!(
        module.satisfy(&format!("{}X{} = {deep}Y", "(".repeat(count), ")".repeat(count))).unwrap().unwrap().get("X"),
        Some(&*(deep + "0"))
    );
    let long = vec!["1"; count].join(" + ");
    assert_eq!(module.reduce(&format!("0 + {long}")).unwrap(), long);
}

#[test]
fn disjunctions_are_not_multiplied_out() {
    let module = Module::load(NAT).unwrap();
    let steps: String =
        (0..60).map(|i| format!("(X{i}:Nat = s X{0}:Nat \\/ X{i}:Nat = X{0}:Nat - Y) /\\ ", i + 1)).collect();
    assert_eq!(
        module
            .satisfy(&format!("{steps}(X30:Nat = 0 \\/ X40:Nat = s X)"))
            .unwrap()
            .map(|found| found.get("X").is_some()),
        Some(true)
    );
    assert_eq!(module.satisfy(&format!("{steps}(X30:Nat = 0 \\/ X40:Nat = 1)")).unwrap(), None);
}

#[test]
fn limits_end_a_command_and_the_file_goes_on() {
    let sum = |name: &str| (0..7).map(|index| format!("{name}{index}:T")).collect::<Vec<_>>().join(" + ");
    let text = "fmod M is sort T . op a : -> T [ctor] . op _+_ : T T -> T [ctor assoc comm] . endfm\n";
    let system = format!("{} =? {}", sum("X"), sum("Y"));
    let mut options = Options::default();
    (options.check_timeout, options.statistics) = (Some(Duration::from_millis(100)), true);
    let run = run_bytes(format!("{text}unify {system} .\nred a .").as_bytes(), &options);
    assert!(
        run.output.contains(".\nunknown\nreason: the time limit passed\n=") && run.output.contains("\nred a .\n"),
        "{run:?}"
    );
    assert!(run.status == 0 && run.diagnostics.contains(":unifiers "), "{run:?}");

    let module = Module::load(text).unwrap();
    module.interrupter().interrupt();
    assert_eq!(module.unify(&system), Err(Error::Unknown(Unknown::Interrupted)));
    assert!(module.satisfy(&system.replace("=?", "=")).unwrap().is_some());
}
