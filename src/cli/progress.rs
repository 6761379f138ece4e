//! The line that `--verbose` shows during a long check. A terminal has it redrawn, and a log gets one now and then.

use indicatif::{HumanCount, ProgressBar};
use rdt_cdcl::script::Options;
use std::io::{self, IsTerminal, Write};
use std::sync::atomic::Ordering;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

const TICK: Duration = Duration::from_millis(250);
const TICKS_PER_LOG_LINE: u32 = 8;

/// Dropping it ends the display.
pub struct Progress {
    /// None unless there is a line on a terminal.
    bar: Option<ProgressBar>,
    _running: Option<Sender<()>>,
}

impl Progress {
    pub fn start(options: &Options) -> Self {
        let bar = (options.progress.is_some() && io::stderr().is_terminal()).then(ProgressBar::new_spinner);
        Self::on(bar, options)
    }

    /// Shows the line as the message of `bar`.
    pub fn on(bar: Option<ProgressBar>, options: &Options) -> Self {
        let Some(conflicts) = options.progress.clone() else { return Self { bar, _running: None } };
        let (running, stopped) = mpsc::channel();
        let (idle, shown, start, mut busy_ticks) = (options.idle.clone(), bar.clone(), Instant::now(), 0);
        let watch = move || {
            while stopped.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                busy_ticks = if idle.load(Ordering::Relaxed) { 0 } else { busy_ticks + 1 };
                let (seconds, conflicts) =
                    (start.elapsed().as_secs_f64(), HumanCount(conflicts.load(Ordering::Relaxed)));
                let line = format!("searching: {seconds:.1} s, {conflicts} conflicts");
                match &shown {
                    _ if busy_ticks < 2 => {}
                    Some(bar) => bar.set_message(line),
                    None if busy_ticks % TICKS_PER_LOG_LINE == 0 => _ = writeln!(io::stderr(), "{line}"),
                    None => {}
                }
            }
        };
        // Without a thread there is only no display.
        let _ = std::thread::Builder::new().spawn(watch);
        Self { bar, _running: Some(running) }
    }

    /// `output`, with the line out of the way whenever it is written to.
    pub fn around<W: Write>(&self, output: W) -> impl Write + use<W> {
        Around { bar: self.bar.clone(), output }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.iter().for_each(ProgressBar::finish_and_clear);
    }
}

struct Around<W> {
    bar: Option<ProgressBar>,
    output: W,
}

impl<W: Write> Write for Around<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let Some(bar) = &self.bar else { return self.output.write(bytes) };
        bar.set_message("");
        bar.suspend(|| self.output.write_all(bytes).and_then(|()| self.output.flush())).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }
}
