//! The stored certificate has no clause or literal to spare, so every change to one must get it rejected.

use super::{INPUT, STORED, verifies, verify};

fn is_clause(line: &str) -> bool {
    !line.starts_with(['c', 'p'])
}

/// The stored certificate with another line in place of the one at `position`, and with the right clause counts.
fn edited(position: usize, new: Option<&str>) -> String {
    let mut lines: Vec<String> = STORED.lines().map(String::from).collect();
    lines.splice(position..=position, new.map(String::from));
    for at in 0..lines.len() {
        if let Some((header, _)) = lines[at].rsplit_once(' ').filter(|_| lines[at].starts_with('p')) {
            let section = lines[at..].iter().take_while(|line| !line.starts_with("c @check"));
            lines[at] = format!("{header} {}", section.filter(|line| is_clause(line)).count());
        }
    }
    lines.join("\n")
}

fn clauses() -> impl Iterator<Item = (usize, &'static str)> {
    STORED.lines().enumerate().filter(|(_, line)| is_clause(line))
}

#[test]
fn a_missing_clause_is_rejected() {
    assert!(verifies(&edited(0, Some("c @certificate 1")), INPUT));
    for (position, clause) in clauses() {
        assert!(!verifies(&edited(position, None), INPUT), "{clause} in line {}", position + 1);
    }
}

/// The input of some checks contradicts itself by propagation alone, and then any input clause follows from it.
#[test]
fn a_missing_or_negated_literal_is_rejected() {
    for (position, clause) in clauses() {
        let lits: Vec<i32> = clause.split(' ').map(|word| word.parse().unwrap()).collect();
        let is_input = STORED.lines().take(position).filter(|line| !is_clause(line)).last() == Some("c @input");
        for (at, factor) in (0..lits.len() - 1).flat_map(|at| [(at, 0), (at, -1)]) {
            let mut lits = lits.clone();
            lits.splice(at..=at, Some(factor * lits[at]).filter(|&lit| lit != 0));
            let changed = lits.iter().map(i32::to_string).collect::<Vec<_>>().join(" ");
            let is_rejected = !verifies(&edited(position, Some(&changed)), INPUT);
            // Where one value of a variable is refuted by propagation, the other may be too.
            let is_either = clause == "1 0" && factor == -1 && STORED.lines().nth(position - 1) == Some("c @learnt");
            assert!(is_rejected || is_either || (is_input && factor == 0), "{changed} in line {}", position + 1);
        }
    }
}

#[test]
fn a_change_is_rejected_with_its_reason_and_place() {
    for (old, new, reason) in [
        ("@certificate 1", "@certificate 2", "line 1, column 16: only certificates of version 1"),
        ("c @certificate 1\n", "", "line 1, column 3: expected c @certificate 1"),
        ("@check 2", "@check 1", "in increasing order"),
        ("@check 2", "@check 3", "have no symbol"),
        ("@check 9", "@check 10", "the input has no check 10"),
        ("(cons v x)", "(cons x v)", "line 7, column 12: these arguments do not fit cons"),
        ("(cons v x)", "(cons v y)", "line 16, column 1: this input clause does not follow"),
        ("(cons v x)", "(cons v #8)", "no earlier line defines"),
        ("(cons v x)", "(cons v x", "expected a term"),
        ("@term 8", "@term 7", "defined already"),
        ("@atom 1 p", "@atom 1 x", "an atom must be a formula"),
        ("c @atom 1 p\n", "", "1 has no @atom line"),
        ("p cnf 5 7", "p cnf 4000000000 7", "6 has no @atom line"),
        ("p cnf 5 7", "p cnf 5 8", "as many clauses as its p line says"),
        ("\n-1 2 0", "\n-1 0", "line 13, column 1: this input clause does not follow"),
        ("\n-1 2 0", "\n-1 6 0", "line 13, column 4: there is no such variable"),
        ("\n-1 2 0", "\n-1 2", "expected a literal or 0"),
        ("c @input\n", "", "expected c @input"),
        ("@input", "@lemma clash", "this clash lemma does not hold"),
        ("@input", "@trusted", "this directive is unknown"),
        ("@lemma cycle", "@lemma magic", "there is no such rule"),
        ("@lemma cycle", "@lemma farkas 1 1 1", "this farkas lemma does not hold"),
        ("@lemma cycle", "@input", "this input clause does not follow"),
        ("@lemma cycle", "@learnt", "line 18, column 1: this learnt clause does not follow"),
        ("c @learnt\n1 0", "c @delete 1\nc @learnt\n1 0", "this learnt clause does not follow"),
        ("c @learnt", "c @delete 7\nc @learnt", "no such clause to delete"),
        ("c @learnt", "c @delete 1\nc @delete 1\nc @learnt", "no such clause to delete"),
        ("2/1", "2/0", "expected a number"),
    ] {
        let verdict = verify(&STORED.replacen(old, new, 1), INPUT);
        assert_eq!((&*verdict.output, verdict.status), ("rejected\n", 1), "{new}");
        assert!(verdict.diagnostics.contains(reason), "{new}: {}", verdict.diagnostics);
    }
}

#[test]
fn the_certificate_of_another_input_is_rejected() {
    for (old, new) in [
        ("(assert (= y (cons v x)))", ""),
        ("(ite p x y)", "(ite q x y)"),
        ("(blue)", "(blue) (grey)"),
        ("(assert (= u v))", "(push) (assert (= u v)) (pop)"),
        ("(p q (distinct", "(p (distinct"),
        ("(xor p q)", "(= p q)"),
        ("(mod m 3)", "(mod m 4)"),
        ("designated", "unspecified"),
        ("(assert (distinct (pred", "(define-selector-default pred (succ zero)) (assert (distinct (pred"),
    ] {
        assert!(INPUT.contains(old) && !verifies(STORED, &INPUT.replacen(old, new, 1)), "{new}");
    }
}

#[test]
fn a_certificate_that_is_cut_short_verifies_whole_sections_at_most() {
    for end in 0..STORED.len() {
        let (kept, verified) = (&STORED[..end], verify(&STORED[..end], INPUT).output.matches("verified").count());
        assert!(verified <= kept.lines().filter(|&line| line == "0").count(), "{kept}");
    }
}
