//! Flags, files, signals and the exit status.

mod batch;
mod flags;
mod input;
mod peers;
mod progress;
mod single;
mod status;
mod stdout;
mod watchdog;

use flags::Flags;
use std::io::{self, Write};

pub fn main() -> u8 {
    let flags = Flags::from_command_line();
    status::written(match flags.document() {
        Some(document) => io::stdout().write_all(&document).map(|()| 0),
        None if flags.is_batch() => batch::run(&flags, flags.options()),
        None => single::run(&flags, flags.options()),
    })
}
