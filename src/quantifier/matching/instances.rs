//! The instances that the search has been given, and the terms on whose account each was made.
//!
//! An instance stays in the search when the case that led to it is left. It is *active*, and its terms are matched, only
//! while all the terms of one of its matches are relevant. So the cases of a proof do not feed each other's patterns.

use crate::term::{Args, CtorId, TermId};
use rustc_hash::FxHashMap;
use theory::id_type;
use theory::ids::{Id, IdVec};

id_type!(pub(super) struct AxiomId);
id_type!(pub(super) struct InstanceId);
id_type!(pub(super) struct MatchId);
id_type!(struct WatchId);

/// What an instance is one of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum InstanceSource {
    /// The body of a quantified formula that has no witness, at the binding.
    Body(AxiomId),
    /// The witness of a quantified formula that has one. The binding is empty.
    Witness(AxiomId),
    /// If the one term of the binding has this constructor, it is built from its fields.
    Expansion(CtorId),
}

pub(super) struct Instance {
    pub source: InstanceSource,
    pub binding: Args,
    /// As the search has it, once it has.
    pub formula: TermId,
}

#[derive(Clone, Copy)]
pub(super) struct Match {
    pub instance: InstanceId,
    /// How many terms it waits for.
    pub size: u32,
}

struct MatchWatch {
    term: TermId,
    of: MatchId,
    older: Option<WatchId>,
}

#[derive(Clone, Copy)]
pub(super) struct InstancesMark {
    instances: usize,
    matches: usize,
    watches: usize,
}

#[derive(Default)]
pub(super) struct Instances {
    instances: IdVec<InstanceId, Instance>,
    ids: FxHashMap<(InstanceSource, Args), InstanceId>,
    matches: IdVec<MatchId, Match>,
    watches: IdVec<WatchId, MatchWatch>,
    newest_watch: IdVec<TermId, Option<WatchId>>,
}

impl Instances {
    pub fn len(&self) -> usize {
        self.instances.len()
    }

    pub fn get(&self, id: InstanceId) -> &Instance {
        &self.instances[id]
    }

    pub fn find(&self, source: InstanceSource, binding: &Args) -> Option<InstanceId> {
        self.ids.get(&(source, binding.clone())).copied()
    }

    pub fn add(&mut self, source: InstanceSource, binding: Args) -> InstanceId {
        let id = self.instances.push(Instance { source, binding: binding.clone(), formula: TermId::TRUE });
        self.ids.insert((source, binding), id);
        id
    }

    pub fn set_formula(&mut self, id: InstanceId, formula: TermId) {
        self.instances[id].formula = formula;
    }

    pub fn matches(&self) -> &IdVec<MatchId, Match> {
        &self.matches
    }

    /// Makes `instance` active whenever all of `terms` are relevant.
    pub fn add_match(&mut self, instance: InstanceId, terms: &[TermId]) {
        let of = self.matches.push(Match { instance, size: terms.len() as u32 });
        for &term in terms {
            let older = self.newest_watch.slot(term).replace(self.watches.next_id());
            self.watches.push(MatchWatch { term, of, older });
        }
    }

    /// The matches that wait for `term`, once for each time that they have it.
    #[inline]
    pub fn waiting_for(&self, term: TermId) -> impl Iterator<Item = MatchId> {
        let newest = self.newest_watch.get(term).copied().flatten();
        std::iter::successors(newest, |&watch| self.watches[watch].older).map(|watch| self.watches[watch].of)
    }

    pub fn mark(&self) -> InstancesMark {
        InstancesMark { instances: self.instances.len(), matches: self.matches.len(), watches: self.watches.len() }
    }

    pub fn truncate(&mut self, mark: InstancesMark) {
        for watch in self.watches.as_ref()[mark.watches..].iter().rev() {
            self.newest_watch[watch.term] = watch.older;
        }
        for instance in (mark.instances..self.len()).map(|index| &self.instances[InstanceId::from_index(index)]) {
            self.ids.remove(&(instance.source, instance.binding.clone()));
        }
        self.watches.truncate(mark.watches);
        self.matches.truncate(mark.matches);
        self.instances.truncate(mark.instances);
    }
}
