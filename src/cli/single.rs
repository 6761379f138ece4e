//! One input, with its replies on standard output.

use super::flags::Flags;
use super::input::open;
use super::progress::ProgressDisplay;
use super::status::complain;
use super::stdout::Stdout;
use super::watchdog;
use rdt_cdcl::Unknown;
use rdt_cdcl::script::{self, Activity, Options};
use signal_hook::consts::SIGINT;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering;

pub fn run(flags: &Flags, mut options: Options) -> io::Result<u8> {
    let path = flags.files.first().map(PathBuf::as_path).filter(|path| *path != Path::new("-"));
    options.name = path.map_or("<stdin>".into(), |path| path.display().to_string());
    (options.interactive, options.allow_files, options.leak) = (path.is_none(), true, true);
    handle_ctrl_c(&options);
    let output = Stdout::new();
    let (monitor, last, gives_answers) = (options.monitor.clone(), output.clone(), flags.gives_answers());
    options.monitor.start(options.timeout, false);
    watchdog::start(&options, move |reason| give_up(&last, monitor.activity(), gives_answers, reason));

    if let Err(complaint) = prepare_files(flags, path, &mut options) {
        return Ok(complain(&complaint));
    }
    let progress = ProgressDisplay::start(&options, false);
    let (mut output, mut diagnostics) = (progress.around(output), progress.around(io::stderr()));
    if let (true, Some(job)) = (flags.work, path) {
        return Ok(script::work(job, &mut diagnostics, &options));
    }
    match open(path) {
        Ok(mut input) => script::run(&mut input, &mut output, &mut diagnostics, &options),
        Err(error) => Ok(complain(&format!("cannot read {}: {error}", options.name))),
    }
}

/// Reads the certificate to verify, and makes sure that no output is an input or the other output.
fn prepare_files(flags: &Flags, problem: Option<&Path>, options: &mut Options) -> Result<(), String> {
    options.inputs.add(problem);
    if let Some(path) = &flags.verify {
        let text = open(Some(path)).and_then(|mut input| script::read_certificate(&mut input));
        options.verify = Some(text.map_err(|error| format!("cannot read {}: {error}", path.display()))?);
        options.inputs.add(Some(path));
    }
    if flags.certificate.is_some() && flags.certificate == flags.model_dot {
        return Err("the certificate and the drawing would overwrite each other".into());
    }
    let mut outputs = flags.certificate.iter().chain(&flags.model_dot);
    outputs.try_for_each(|path| {
        options.inputs.permit_writing(path).map_err(|error| format!("{}: {error}", path.display()))
    })
}

/// Ctrl-C ends the running check, or the process if none is running.
fn handle_ctrl_c(options: &Options) {
    options.idle.store(true, Ordering::Relaxed);
    // Where handlers cannot be set, Ctrl-C keeps its usual effect.
    let _ = signal_hook::flag::register_conditional_default(SIGINT, options.idle.clone())
        .and_then(|_| signal_hook::flag::register(SIGINT, options.interrupt.clone()));
}

/// Ends the process with the reply that is due. It allocates nothing, since memory may be what has run out.
fn give_up(output: &Stdout, activity: Activity, gives_answers: bool, reason: &Unknown) -> ! {
    let reply = match activity {
        _ if !gives_answers => "",
        Activity { is_dimacs: true, .. } => "s UNKNOWN\n",
        // No command is waiting for a reply. This is what z3 says, and so what clients know.
        Activity { is_waiting: true, .. } if *reason == Unknown::Timeout => "timeout\n",
        _ => "unknown\n",
    };
    let _ = writeln!(io::stderr(), "rdt-cdcl: stopped: {reason}");
    output.exit_after(reply, i32::from(activity.had_error || !gives_answers))
}
