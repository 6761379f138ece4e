//! Every operator of bit-vectors against machine arithmetic, on all values of small widths, and words in the library.

use rdt_cdcl::script::{Options, run_bytes};
use rdt_cdcl::{Answer, DatatypeDecl, Error, Operator, Solver, Sort, Value};

/// The low `width` bits of `value`.
fn word(value: i64, width: u32) -> String {
    format!("(_ bv{} {width})", value.rem_euclid(1 << width))
}

fn int(value: i64) -> String {
    if value < 0 { format!("(- {})", -value) } else { value.to_string() }
}

fn signed(value: i64, width: u32) -> i64 {
    value - (value >> (width - 1) << width)
}

fn rotated(value: i64, by: i64, width: u32) -> i64 {
    let by = by.rem_euclid(width.into());
    value << by | value >> (i64::from(width) - by)
}

/// Each binary operator with its result.
fn binary(a: i64, b: i64, width: u32) -> Vec<(&'static str, String)> {
    let (s, t) = (signed(a, width), signed(b, width));
    let overflows = |exact: i64| exact != exact.rem_euclid(1 << width);
    let overflows_signed = |exact: i64| overflows(exact + (1 << (width - 1)));
    let words = [
        ("bvand", a & b),
        ("bvor", a | b),
        ("bvxor", a ^ b),
        ("bvnand", !(a & b)),
        ("bvnor", !(a | b)),
        ("bvxnor", !(a ^ b)),
        ("bvadd", a + b),
        ("bvsub", a - b),
        ("bvmul", a * b),
        ("bvudiv", a.checked_div(b).unwrap_or(-1)),
        ("bvurem", a.checked_rem(b).unwrap_or(a)),
        ("bvsdiv", s.checked_div(t).unwrap_or(if s < 0 { 1 } else { -1 })),
        ("bvsrem", s.checked_rem(t).unwrap_or(s)),
        ("bvsmod", if t == 0 { s } else { (s % t + t) % t }),
        ("bvshl", a << b),
        ("bvlshr", a >> b),
        ("bvashr", s >> b),
        ("ext_rotate_left", rotated(a, b, width)),
        ("ext_rotate_right", rotated(a, -b, width)),
    ];
    let truths = [
        ("=", a == b),
        ("distinct", a != b),
        ("bvult", a < b),
        ("bvule", a <= b),
        ("bvugt", a > b),
        ("bvuge", a >= b),
        ("bvslt", s < t),
        ("bvsle", s <= t),
        ("bvsgt", s > t),
        ("bvsge", s >= t),
        ("bvuaddo", overflows(a + b)),
        ("bvusubo", overflows(a - b)),
        ("bvumulo", overflows(a * b)),
        ("bvsaddo", overflows_signed(s + t)),
        ("bvssubo", overflows_signed(s - t)),
        ("bvsmulo", overflows_signed(s * t)),
        ("bvsdivo", t != 0 && overflows_signed(s / t)),
    ];
    let mut all = vec![("concat", word(a << width | b, 2 * width)), ("bvcomp", word((a == b).into(), 1))];
    all.extend(words.map(|(name, value)| (name, word(value, width))));
    all.extend(truths.map(|(name, holds)| (name, holds.to_string())));
    all
}

/// Each unary operator with its result.
fn unary(a: i64, width: u32) -> Vec<(String, String)> {
    let s = signed(a, width);
    let plain = [
        ("bvnot", word(!a, width)),
        ("bvneg", word(-a, width)),
        ("bvredand", word((s == -1).into(), 1)),
        ("bvredor", word((a != 0).into(), 1)),
        ("bvnego", (a == 1 << (width - 1)).to_string()),
        ("ubv_to_int", int(a)),
        ("bv2nat", int(a)),
        ("bv2int", int(a)),
        ("sbv_to_int", int(s)),
    ];
    let mut all = Vec::from(plain.map(|(name, result)| (name.to_string(), result)));
    for index in 0..6 {
        let copies = (0..=index).map(|copy| a << (copy * width)).sum();
        all.extend([
            (format!("(_ zero_extend {index})"), word(a, width + index)),
            (format!("(_ sign_extend {index})"), word(s, width + index)),
            (format!("(_ rotate_left {index})"), word(rotated(a, index.into(), width), width)),
            (format!("(_ rotate_right {index})"), word(rotated(a, -i64::from(index), width), width)),
            (format!("(_ repeat {})", index + 1), word(copies, (index + 1) * width)),
        ]);
        all.extend(
            (index..width).map(|high| (format!("(_ extract {high} {index})"), word(a >> index, high - index + 1))),
        );
    }
    all
}

/// Each case is a condition on `x`, `y` and `n`, and what it implies. Some values meet a condition.
fn assert_cases(width: u32, cases: &[(String, String)]) {
    let declarations =
        format!("(declare-const x (_ BitVec {width})) (declare-const y (_ BitVec {width})) (declare-const n Int)");
    let all = String::from_iter(cases.iter().map(|(condition, claim)| format!("(=> {condition} {claim})\n")));
    let last = &cases[cases.len() - 1].0;
    let script = format!(
        "{declarations} (define-const all Bool (and {all})) (check-sat-assuming ((not all))) (check-sat-assuming (all {last}))"
    );
    // The certificate comes from a search without rewriting, so the rules and the circuits are both tested.
    let mut options = Options::default();
    (options.check_models, options.check_unsat) = (true, true);
    let run = run_bytes(script.as_bytes(), &options);
    assert_eq!((&*run.output, &*run.diagnostics), ("unsat\nsat\n", ""), "{}", cases[0].1);
}

fn assert_binary(width: u32, is_wanted: impl Fn(&str) -> bool) {
    let pairs = (0..1 << width).flat_map(|a| (0..1 << width).map(move |b| (a, b)));
    let table = Vec::from_iter(pairs.map(|(a, b)| (word(a, width), word(b, width), binary(a, b, width))));
    for (position, (name, _)) in table[0].2.iter().enumerate().filter(|(_, (name, _))| is_wanted(name)) {
        let cases = table.iter().map(|(a, b, results)| {
            let twice = if a == b { format!("({name} x x)") } else { String::new() };
            let forms = format!("({name} x y) ({name} x {b}) ({name} {a} y) ({name} {a} {b}) {twice}");
            (format!("(and (= x {a}) (= y {b}))"), format!("(= {forms} {})", results[position].1))
        });
        assert_cases(width, &Vec::from_iter(cases));
    }
}

#[test]
fn binary_operators_are_right_on_all_words_of_up_to_four_bits() {
    (1..=4).for_each(|width| assert_binary(width, |_| true));
}

#[test]
fn products_and_quotients_are_right_where_their_circuits_are_deferred() {
    assert_binary(5, |name| matches!(name, "bvmul" | "bvudiv" | "bvurem"));
}

#[test]
fn unary_operators_are_right_on_all_words_of_up_to_four_bits() {
    for width in 1..=4 {
        for (position, (name, _)) in unary(0, width).iter().enumerate() {
            let cases = (0..1 << width).map(|value| {
                let (a, result) = (word(value, width), &unary(value, width)[position].1);
                (format!("(= x {a})"), format!("(= ({name} x) ({name} {a}) {result})"))
            });
            assert_cases(width, &Vec::from_iter(cases));
        }
    }
}

#[test]
fn integers_wrap_round_to_words_of_up_to_four_bits() {
    for (width, name) in (1..=4).flat_map(|width| ["int_to_bv", "int2bv", "nat2bv"].map(|name| (width, name))) {
        let cases = (-17..18).map(|value| {
            let (head, number) = (format!("(_ {name} {width})"), int(value));
            (format!("(= n {number})"), format!("(= ({head} n) ({head} {number}) {})", word(value, width)))
        });
        assert_cases(width, &Vec::from_iter(cases));
    }
}

#[test]
fn a_stored_certificate_about_words_is_verified_and_a_forged_one_is_not() -> Result<(), Error> {
    let mut solver = Solver::new();
    let sort = solver.bit_vec_sort(6)?;
    let (x, y) = (solver.declare_const("x", sort)?, solver.declare_const("y", sort)?);
    let both = solver.apply(Operator::BvAnd, &[y, x])?;
    let greater = solver.apply(Operator::BvUgt, &[both, x])?;
    solver.assert(greater)?;
    assert_eq!(solver.check(), Answer::Unsat);
    let certificate = solver.certificate()?;
    let verify = |certificate: String, operator: &str| {
        let mut options = Options::default();
        options.verify = Some(certificate);
        let declarations = "(declare-const y (_ BitVec 6)) (declare-const x (_ BitVec 6))";
        run_bytes(format!("{declarations} (assert (bvugt ({operator} y x) x)) (check-sat)").as_bytes(), &options)
    };
    assert_eq!(verify(certificate.clone(), "bvand").status, 0);
    let forged = verify(certificate.replace("bv#bvand", "bv#bvor"), "bvor");
    assert!(forged.diagnostics.contains("word lemma does not hold"), "{forged:?}");
    let ill_sorted = verify(certificate.replace("bv#bit:5", "bv#bit:6"), "bvand");
    assert_eq!(ill_sorted.status, 1, "{ill_sorted:?}");
    Ok(())
}

#[test]
fn the_library_builds_and_reads_words_and_strings() -> Result<(), Error> {
    let mut solver = Solver::new();
    let (byte, text) = (solver.bit_vec_sort(8)?, solver.string_sort());
    let decl = DatatypeDecl::new("Packet").constructor("packet", &[("tag", byte.into()), ("name", text.into())]);
    let packet = solver.declare_datatype(&decl)?;
    let packet = solver.instance(packet, &[])?;
    let p = solver.declare_const("p", packet)?;
    let tag = solver.apply(solver.selector(packet, "tag")?, &[p])?;
    let name = solver.apply(solver.selector(packet, "name")?, &[p])?;
    let (three, minus_three, hello) = (solver.bit_vec(8, 3)?, solver.bit_vec(8, -3)?, solver.string("h\\u{e9}é")?);
    let product = solver.apply(Operator::BvMul, &[tag, three])?;
    for (a, b) in [(product, minus_three), (name, hello)] {
        let same = solver.equal(a, b)?;
        solver.assert(same)?;
    }
    assert_eq!(solver.check(), Answer::Sat);
    let (wide, name) = (solver.sign_extend(tag, 4)?, solver.value(name)?);
    let value = solver.value(wide)?;
    assert!(matches!(solver.view(value)?, Value::BitVec { width: 12, value, .. } if value == 0xfff.into()));
    assert_eq!(solver.view(name)?, Value::String("h\\u{e9}é".into()));
    assert!(matches!(solver.bit_vec_sort(1 << 30), Err(Error::TooLarge(_))));
    assert!(solver.bit_vec_sort(0).is_err() && solver.extract(tag, 8, 0).is_err());
    let number = solver.declare_const("n", Sort::INT)?;
    assert!(matches!(solver.apply(Operator::BvAdd, &[tag, number]), Err(Error::WrongSort { argument: 1, .. })));
    Ok(())
}
