//! Names that mean one thing each. A symbol keeps its own if it can, and else gets `!1`, `!2` and so on after it.

use super::symbols::Namespace;
use rustc_hash::{FxHashMap, FxHashSet};

/// What a script cannot declare, and what a formula that is added to an export is likely to need.
const BUILT_IN: &str = "true false not and or xor => = distinct ite + - * <= < _ as let ! Bool";

pub(super) struct FreshNames {
    reserved: FxHashSet<Box<str>>,
    taken: FxHashSet<(Namespace, Box<str>)>,
    /// The last number that was tried after a stem.
    numbers: FxHashMap<Box<str>, usize>,
}

impl FreshNames {
    /// No name will be a word of `texts`.
    pub fn avoiding<'a>(texts: impl Iterator<Item = &'a String>) -> Self {
        let words = texts.flat_map(|text| text.split([' ', '(', ')', '|'])).chain(BUILT_IN.split(' '));
        let reserved = FxHashSet::from_iter(words).into_iter().map(Box::from).collect();
        Self { reserved, taken: FxHashSet::default(), numbers: FxHashMap::default() }
    }

    /// A name for each symbol. Those that can keep their own come first, so that no numbered name takes it.
    pub fn choose(&mut self, wanted: Vec<(Namespace, Box<str>)>) -> Vec<Box<str>> {
        let keeps = |(namespace, name): &(Namespace, Box<str>)| stem(name) == **name && self.take(*namespace, name);
        let kept: Vec<bool> = wanted.iter().map(keeps).collect();
        let choose = |((namespace, name), is_kept): ((_, Box<str>), _)| match is_kept {
            true => name,
            false => self.numbered(namespace, &stem(&name)),
        };
        wanted.into_iter().zip(kept).map(choose).collect()
    }

    /// A name for a term that had none.
    pub fn auxiliary(&mut self) -> Box<str> {
        self.numbered(Namespace::Functions, "t")
    }

    fn take(&mut self, namespace: Namespace, name: &str) -> bool {
        !self.reserved.contains(name) && self.taken.insert((namespace, name.into()))
    }

    fn numbered(&mut self, namespace: Namespace, stem: &str) -> Box<str> {
        loop {
            let number = self.numbers.entry(stem.into()).or_default();
            *number += 1;
            let name = format!("{stem}!{number}");
            if self.take(namespace, &name) {
                return name.into();
            }
        }
    }
}

/// `name` without what cannot stand between bars on one line, and without the `@` that marks a solver's own values.
fn stem(name: &str) -> String {
    match name.trim_start_matches('@') {
        "" => "k".into(),
        rest => rest.replace(|letter: char| letter.is_control() || matches!(letter, '|' | '\\'), "_"),
    }
}
