//! The techniques that only make the solver faster, by the names under which they can be switched off.

use crate::quantifier::Instantiation;
use crate::simplify::RewriteSwitches;
use crate::{lemmas, sat};

/// Names that are accepted, and switch nothing.
const RETIRED: [&str; 3] = ["split-records", "vivify", "subsume"];

macro_rules! techniques {
    ($($field:ident = $name:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) struct Techniques {
            $(pub $field: bool,)*
            pub core: sat::Core,
            pub threads: usize,
            pub seed: u64,
            pub instantiation: Instantiation,
        }

        impl Default for Techniques {
            fn default() -> Self {
                Self { $($field: true,)* core: sat::Core::Native, threads: 1, seed: 0, instantiation: Instantiation::default() }
            }
        }

        impl Techniques {
            pub const NAMES: &[&str] = &[$($name,)* RETIRED[0], RETIRED[1], RETIRED[2]];

            /// Says whether there is such a name.
            pub fn set(&mut self, name: &str, on: bool) -> bool {
                match name {
                    $($name => self.$field = on,)*
                    _ => return RETIRED.contains(&name),
                }
                true
            }
        }
    };
}

techniques! {
    rewrite = "rewrite",
    substitute = "substitute",
    lift_ite = "lift-ite",
    words = "rewrite-words",
    domains = "domains",
    cliques = "cliques",
    fewest_first = "fewest-first",
    bridges = "bridges",
    selector_paths = "selector-paths",
    lifting = "lifting",
    matching = "matching",
    pigeonhole = "pigeonhole",
    symmetry = "symmetry",
    mute = "mute",
    patience = "patience",
    narrow = "narrow",
    induction = "induction",
    stable = "stable",
    target_phases = "target-phases",
    probe = "probe",
    eliminate = "eliminate",
}

impl Techniques {
    /// `None` if nothing is simplified.
    pub fn simplify(self) -> Option<RewriteSwitches> {
        let Self { substitute, lift_ite, words, .. } = self;
        // These would take away terms that patterns wait for.
        let [substitute, words] = [substitute, words].map(|on| on && !self.instantiation.is_matching);
        self.rewrite.then_some(RewriteSwitches { substitute, lift_ite, words })
    }

    pub fn lemmas(self, rewritten: bool) -> lemmas::LemmaSwitches {
        let Self { selector_paths: paths, lifting, matching, pigeonhole, symmetry, .. } = self;
        lemmas::LemmaSwitches { paths, lifting, matching, pigeonhole, symmetry, rewritten }
    }

    pub fn theory(self) -> theory::Techniques {
        let Self { cliques, fewest_first, bridges, .. } = self;
        theory::Techniques { cliques, fewest_first, bridges }
    }

    pub fn sat(self) -> sat::Config {
        let Self { core, seed, mute, stable, target_phases, probe, eliminate, .. } = self;
        let hurried = !self.patience;
        sat::Config { core, seed, mute, stable, target_phases, probe, eliminate, hurried }
    }
}
