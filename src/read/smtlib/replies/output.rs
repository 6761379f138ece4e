//! The two output channels. A reply goes out in one write; when to flush is the business of whoever reads input.

use crate::read::smtlib::options::Options;
use std::fs::{File, OpenOptions};
use std::io::{self, Write};

enum Channel {
    Stdout,
    Stderr,
    File(File),
}

pub(crate) struct Output<'a> {
    stdout: &'a mut dyn Write,
    stderr: &'a mut dyn Write,
    regular: Channel,
    diagnostic: Channel,
    /// The client counts replies, so nothing else may go where they go.
    pub replies_only: bool,
    /// The first failure to write a reply. It ends the run.
    failure: Option<io::Error>,
}

impl<'a> Output<'a> {
    pub fn new(stdout: &'a mut dyn Write, stderr: &'a mut dyn Write) -> Self {
        Self {
            stdout,
            stderr,
            regular: Channel::Stdout,
            diagnostic: Channel::Stderr,
            replies_only: false,
            failure: None,
        }
    }

    pub fn restore_channels(&mut self) {
        (self.regular, self.diagnostic, self.replies_only) = (Channel::Stdout, Channel::Stderr, false);
    }

    /// Points the diagnostic or the regular channel at `stdout`, `stderr` or the end of a file.
    pub fn redirect(&mut self, diagnostic: bool, target: &str, options: &Options) -> io::Result<()> {
        *(if diagnostic { &mut self.diagnostic } else { &mut self.regular }) = match target {
            "stdout" => Channel::Stdout,
            "stderr" => Channel::Stderr,
            path if options.allow_files => {
                options.inputs.permit_writing(path.as_ref())?;
                Channel::File(OpenOptions::new().append(true).create(true).open(path)?)
            }
            _ => return Err(io::ErrorKind::PermissionDenied.into()),
        };
        Ok(())
    }

    /// `text` ends in a line break.
    pub fn reply(&mut self, text: &str) {
        let written = match &mut self.regular {
            Channel::Stdout => self.stdout.write_all(text.as_bytes()),
            Channel::Stderr => self.stderr.write_all(text.as_bytes()),
            Channel::File(file) => file.write_all(text.as_bytes()),
        };
        if let Err(error) = written {
            self.failure.get_or_insert(error);
        }
    }

    /// Tells the person, not the client. A diagnostic that cannot be written is lost.
    pub fn diagnose(&mut self, text: &str) {
        let _ = match &mut self.diagnostic {
            Channel::Stdout if self.replies_only => Ok(()),
            Channel::Stdout => text.lines().try_for_each(|line| writeln!(self.stdout, "; {line}")),
            Channel::Stderr => {
                // At a terminal, the two streams must appear in order.
                let _ = self.stdout.flush();
                self.stderr.write_all(format!("{text}\n").as_bytes())
            }
            Channel::File(file) => writeln!(file, "{text}"),
        };
    }

    pub fn has_failed(&self) -> bool {
        self.failure.is_some()
    }

    pub fn finish(&mut self) -> io::Result<()> {
        self.failure.take().map_or_else(|| self.stdout.flush(), Err)
    }
}
