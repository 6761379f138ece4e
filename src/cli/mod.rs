//! Flags, files, signals and the exit status.

mod flags;
mod stdout;

use flags::Flags;
use flate2::read::MultiGzDecoder;
use rdt_cdcl::script::{self, Options};
use signal_hook::consts::SIGINT;
use std::fs::File;
use std::io::{self, BufRead, BufReader, ErrorKind, IsTerminal, Read, Write};
use std::path::Path;
use std::sync::atomic::Ordering;

const GZIP_MARK: u8 = 0x1F;

pub fn main() -> u8 {
    let flags = Flags::from_command_line();
    let path = flags.file.as_deref().filter(|path| *path != Path::new("-"));
    let mut options = flags.options();
    options.name = path.map_or("<stdin>".into(), |path| path.display().to_string());
    (options.interactive, options.allow_files, options.leak) = (path.is_none(), true, true);
    handle_ctrl_c(&options);

    if let Some(certificate) = &flags.verify {
        match open(Some(certificate)).and_then(|mut text| script::read_text(&mut text)) {
            Ok(text) => options.verify = Some(text),
            Err(error) => return complain(&format!("cannot read {}: {error}", certificate.display())),
        }
    }
    let real_path = |path: Option<&Path>| path?.canonicalize().ok();
    if real_path(flags.certificate.as_deref()).is_some_and(|certificate| Some(certificate) == real_path(path)) {
        return complain("the certificate would overwrite the problem");
    }
    let mut input = match open(path) {
        Ok(input) => input,
        Err(error) => return complain(&format!("cannot read {}: {error}", options.name)),
    };
    match script::run(&mut input, &mut stdout::Stdout::new(), &mut io::stderr(), &options) {
        Ok(status) => status,
        Err(error) if error.kind() == ErrorKind::BrokenPipe => 0,
        Err(error) => complain(&format!("cannot write the output: {error}")),
    }
}

fn complain(message: &str) -> u8 {
    let _ = writeln!(io::stderr(), "rdt-cdcl: {message}");
    1
}

/// Ctrl-C ends the running check, or the process if none is running.
fn handle_ctrl_c(options: &Options) {
    options.idle.store(true, Ordering::Relaxed);
    // Where handlers cannot be set, Ctrl-C keeps its usual effect.
    let _ = signal_hook::flag::register_conditional_default(SIGINT, options.idle.clone())
        .and_then(|_| signal_hook::flag::register(SIGINT, options.interrupt.clone()));
}

fn open(path: Option<&Path>) -> io::Result<Box<dyn Read>> {
    if path.is_none() && io::stdin().is_terminal() {
        let _ = writeln!(io::stderr(), "rdt-cdcl: type SMT-LIB commands, and (exit) to leave; see also --help");
    }
    let mut input: Box<dyn BufRead> = match path {
        Some(path) => Box::new(BufReader::new(File::open(path)?)),
        None => Box::new(io::stdin().lock()),
    };
    Ok(match input.fill_buf()?.first() {
        // A terminal would wait again after its end of input.
        None => Box::new(io::empty()),
        Some(&GZIP_MARK) => Box::new(MultiGzDecoder::new(input)),
        Some(_) => Box::new(input),
    })
}
