//! Which files a run may write.

use same_file::Handle;
use std::io;
use std::path::Path;
use std::sync::Arc;

/// The files that a run reads, known by their identity, so that no link or other spelling hides one.
#[derive(Clone, Debug, Default)]
pub struct Inputs(Vec<Arc<Handle>>);

/// Only a regular file can be overwritten, and to open a pipe would have effects.
fn identify(path: &Path) -> Option<Handle> {
    path.is_file().then(|| Handle::from_path(path).ok())?
}

impl Inputs {
    /// Adds the file at `path`, or else the one behind standard input.
    pub fn add(&mut self, path: Option<&Path>) {
        self.0.extend(path.map_or_else(|| Handle::stdin().ok(), identify).map(Arc::new));
    }

    /// # Errors
    ///
    /// When `path` is one of the inputs.
    pub fn permit_writing(&self, path: &Path) -> io::Result<()> {
        match identify(path).is_some_and(|file| self.0.iter().any(|input| **input == file)) {
            true => Err(io::Error::other("the output would overwrite an input")),
            false => Ok(()),
        }
    }
}
