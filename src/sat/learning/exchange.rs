//! Short learnt clauses, passed between copies of one core that search at the same time.
//!
//! A learnt clause follows from the clauses and the theory, so it holds in every copy. Only the variables that were
//! there when the copies were made mean the same in all of them.

use crate::sat::config::Config;
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::sync::{Arc, Mutex};
use theory::Lit;
use theory::ids::Id;

const MAX_GLUE: u32 = 4;
const MAX_LENGTH: usize = 30;
/// The conflicts between two trades, each of which costs a restart.
const PERIOD: u32 = 200;
/// A copy that falls this many batches behind misses the later ones.
const BACKLOG: usize = 4096;

/// Clauses with their glue.
type Batch = Vec<(Vec<Lit>, u32)>;

#[derive(Clone)]
pub(crate) struct Exchange {
    member: usize,
    shared_vars: usize,
    others: Vec<SyncSender<Arc<Batch>>>,
    own: Arc<Mutex<Receiver<Arc<Batch>>>>,
    outgoing: Batch,
    conflicts: u32,
}

impl Exchange {
    /// One for each of `members` copies of a core with `shared_vars` variables.
    pub fn group(members: usize, shared_vars: usize) -> Vec<Self> {
        let (senders, receivers): (Vec<_>, Vec<_>) = (0..members).map(|_| sync_channel(BACKLOG)).unzip();
        let join = |(member, own)| {
            let others = [&senders[..member], &senders[member + 1..]].concat();
            Self { member, shared_vars, others, own: Arc::new(Mutex::new(own)), outgoing: Vec::new(), conflicts: 0 }
        };
        receivers.into_iter().enumerate().map(join).collect()
    }

    /// The first member searches as it would alone. The bits of another's number say what it leaves out.
    pub(crate) fn vary(&self, config: &mut Config) {
        let switches = [&mut config.stable, &mut config.eliminate, &mut config.target_phases, &mut config.probe];
        for (bit, switch) in switches.into_iter().enumerate() {
            *switch &= self.member >> bit & 1 == 0;
        }
        config.seed = config.seed.wrapping_add(self.member as u64);
    }

    /// Takes note of a learnt clause.
    pub(crate) fn offer(&mut self, clause: &[Lit], glue: u32) {
        self.conflicts += 1;
        if glue <= MAX_GLUE
            && clause.len() <= MAX_LENGTH
            && clause.iter().all(|lit| lit.var().index() < self.shared_vars)
        {
            self.outgoing.push((clause.to_vec(), glue));
        }
    }

    /// When it is time, sends what has been learnt and returns what the others have.
    pub(crate) fn trade(&mut self) -> Option<Batch> {
        self.conflicts = self.conflicts.checked_sub(PERIOD)?;
        let batch = Arc::new(std::mem::take(&mut self.outgoing));
        self.others.iter().for_each(|other| _ = other.try_send(batch.clone()));
        let incoming: Batch = self.own.lock().ok()?.try_iter().flat_map(Arc::unwrap_or_clone).collect();
        Some(incoming).filter(|incoming| !incoming.is_empty())
    }
}
