//! Flags, files, signals and the exit status.

mod batch;
mod flags;
mod input;
mod peers;
mod progress;
mod stdout;

use flags::Flags;
use input::open;
use rdt_cdcl::script::{self, Options};
use signal_hook::consts::SIGINT;
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering;

pub fn main() -> u8 {
    let flags = Flags::from_command_line();
    if let Some(document) = flags.document() {
        return written(io::stdout().write_all(&document).map(|()| 0));
    }
    let mut options = flags.options();
    if flags.is_batch() {
        return written(batch::run(&flags, options));
    }
    let path = flags.files.first().map(PathBuf::as_path).filter(|path| *path != Path::new("-"));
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
    let overwrites =
        |target: &Option<PathBuf>| real_path(target.as_deref()).is_some_and(|target| Some(target) == real_path(path));
    if overwrites(&flags.certificate) || overwrites(&flags.model_dot) {
        return complain("the output would overwrite the problem");
    }
    let mut input = match open(path) {
        Ok(input) => input,
        Err(error) => return complain(&format!("cannot read {}: {error}", options.name)),
    };
    let progress = progress::Progress::start(&options);
    let (mut output, mut diagnostics) = (progress.around(stdout::Stdout::new()), progress.around(io::stderr()));
    written(script::run(&mut input, &mut output, &mut diagnostics, &options))
}

fn written(status: io::Result<u8>) -> u8 {
    match status {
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
