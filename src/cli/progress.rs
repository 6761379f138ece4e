//! The line that shows the progress of a batch, and with `--verbose` of a long check. A terminal has it redrawn, and a
//! log gets one now and then.

use rdt_cdcl::script::Options;
use std::io::{self, IsTerminal, Write};
use std::sync::atomic::Ordering;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

const TICK: Duration = Duration::from_millis(250);
const TICKS_PER_LOG_LINE: u32 = 8;
const BAR_WIDTH: usize = 20;

/// The last line of a terminal on standard error.
#[derive(Default)]
struct StatusLine {
    /// What stands before each message.
    bar: String,
    is_shown: bool,
}

impl StatusLine {
    fn is_possible() -> bool {
        io::stderr().is_terminal() && std::env::var_os("TERM").is_some_and(|name| name != "dumb")
    }

    /// Wrapping is off meanwhile, since a line that wraps could not be drawn over.
    fn show(&mut self, message: &str) {
        self.is_shown = true;
        let _ = io::stderr().write_all(format!("\r\x1B[K\x1B[?7l{}{message}\x1B[?7h\r", self.bar).as_bytes());
    }

    fn clear(&mut self) {
        if std::mem::take(&mut self.is_shown) {
            let _ = io::stderr().write_all(b"\r\x1B[K");
        }
    }
}

type SharedLine = Arc<Mutex<StatusLine>>;

fn lock(line: &SharedLine) -> MutexGuard<'_, StatusLine> {
    line.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Dropping it ends the display.
pub struct ProgressDisplay {
    /// None unless there is a line on a terminal.
    line: Option<SharedLine>,
    _running: Option<Sender<()>>,
}

impl ProgressDisplay {
    pub fn start(options: &Options, is_batch: bool) -> Self {
        let line = ((is_batch || options.progress.is_some()) && StatusLine::is_possible()).then(SharedLine::default);
        let Some(conflicts) = options.progress.clone() else { return Self { line, _running: None } };
        let (running, stopped) = mpsc::channel();
        let (idle, shown, start, mut busy_ticks) = (options.idle.clone(), line.clone(), Instant::now(), 0);
        let watch = move || {
            while stopped.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                busy_ticks = if idle.load(Ordering::Relaxed) { 0 } else { busy_ticks + 1 };
                let (seconds, conflicts) = (start.elapsed().as_secs_f64(), conflicts.load(Ordering::Relaxed));
                let message = format!("searching: {seconds:.1} s, {} conflicts", in_thousands(conflicts));
                match &shown {
                    _ if busy_ticks < 2 => {}
                    Some(line) => lock(line).show(&message),
                    None if busy_ticks % TICKS_PER_LOG_LINE == 0 => _ = writeln!(io::stderr(), "{message}"),
                    None => {}
                }
            }
        };
        // Without a thread there is only no display.
        let _ = std::thread::Builder::new().spawn(watch);
        Self { line, _running: Some(running) }
    }

    /// Shows that `done` of `count` files are done, and that `name` is next.
    pub fn show_file(&self, done: usize, count: usize, name: &str) {
        if let Some(mut line) = self.line.as_ref().map(lock) {
            line.bar = format!("{:░<BAR_WIDTH$} {done}/{count} ", "█".repeat(BAR_WIDTH * done / count));
            line.show(name);
        }
    }

    /// `output`, with the line out of the way whenever it is written to.
    pub fn around<W: Write>(&self, output: W) -> impl Write + use<W> {
        Around { line: self.line.clone(), output }
    }
}

fn in_thousands(count: u64) -> String {
    if count < 1000 { count.to_string() } else { format!("{},{:03}", in_thousands(count / 1000), count % 1000) }
}

impl Drop for ProgressDisplay {
    fn drop(&mut self) {
        self.line.iter().for_each(|line| lock(line).clear());
    }
}

struct Around<W> {
    line: Option<SharedLine>,
    output: W,
}

impl<W: Write> Write for Around<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let Some(mut line) = self.line.as_ref().map(lock) else { return self.output.write(bytes) };
        line.clear();
        self.output.write_all(bytes).and_then(|()| self.output.flush()).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }
}
