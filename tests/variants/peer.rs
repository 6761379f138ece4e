//! Random problems against Maude. Minimal sets are unique up to renaming, so their sizes must agree.

use crate::theories::for_seeds;
use std::io::Write;
use std::process::{Command, Stdio};

/// The members that Maude prints for `script`, each as its lines.
fn maude(script: &str) -> Vec<Vec<String>> {
    let mut command = Command::new("maude");
    command.args(["-no-banner", "-no-advise", "-no-wrap", "-no-prelude", "-batch"]);
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().expect("maude is installed");
    child.stdin.take().unwrap().write_all(format!("{script}\nquit\n").as_bytes()).unwrap();
    let output = String::from_utf8(child.wait_with_output().unwrap().stdout).unwrap();
    let members = output.split("\n\n").filter(|block| block.starts_with("Unifier ") || block.starts_with("Variant "));
    members.map(|block| block.lines().map(String::from).collect()).collect()
}

#[test]
#[ignore = "needs maude"]
fn sets_of_unifiers_and_variants_are_as_large_as_maudes() {
    let (mut compared, mut differences) = (0, Vec::new());
    for_seeds(30, |theory, module, random| {
        let [left, right] = theory.sides(random, theory.variables);
        let system = format!("{left} =? {right}");
        let mut ours = vec![(format!("irredundant unify {system}"), module.unify(&system).unwrap().len())];
        if theory.has_equations() {
            ours.push((format!("get irredundant variants {left}"), module.variants(&left).unwrap().len()));
            ours.push((format!("filtered variant unify {system}"), module.variant_unify(&system).unwrap().len()));
        }
        for (command, count) in ours {
            let theirs = maude(&format!("{}{command} .", theory.text())).len();
            compared += theirs;
            differences.extend((count != theirs).then(|| format!("{command}: {count}, and Maude {theirs}")));
        }
    });
    assert!(compared > 100 && differences.is_empty(), "{compared} members\n{}", differences.join("\n"));
}
