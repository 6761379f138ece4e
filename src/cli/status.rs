//! Exit statuses for what goes wrong outside a run.

use std::io::{self, ErrorKind, Write};

pub fn complain(message: &str) -> u8 {
    let _ = writeln!(io::stderr(), "rdt-cdcl: {message}");
    1
}

/// A reader that has gone away wants no complaint.
pub fn written(status: io::Result<u8>) -> u8 {
    match status {
        Ok(status) => status,
        Err(error) if error.kind() == ErrorKind::BrokenPipe => 0,
        Err(error) => complain(&format!("cannot write the output: {error}")),
    }
}
