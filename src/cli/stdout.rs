//! Standard output that is cheap for many replies, yet holds none of them back for long.
//!
//! The first replies go straight out, so a small script starts no thread. Later ones are buffered, and a
//! thread flushes them at short intervals: an answer never waits for a long check that comes after it.

use std::io::{self, BufWriter, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

/// How many replies may each cost a system call that nobody asked for.
const DIRECT_WRITES: u32 = 64;
const FLUSH_PERIOD: Duration = Duration::from_millis(20);

type Buffer = Mutex<BufWriter<io::Stdout>>;

#[derive(Clone)]
pub struct Stdout {
    buffer: Arc<Buffer>,
    /// Writes since the last flush that was asked for. A client that waits for each reply keeps this low.
    writes: u32,
    has_flusher: bool,
}

fn lock(buffer: &Buffer) -> MutexGuard<'_, BufWriter<io::Stdout>> {
    buffer.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Stdout {
    pub fn new() -> Self {
        Self { buffer: Arc::new(Mutex::new(BufWriter::new(io::stdout()))), writes: 0, has_flusher: false }
    }

    /// Ends the process with `reply` as its last output, which no other thread's reply cuts into or follows.
    pub fn exit_after(&self, reply: &str, status: i32) -> ! {
        let mut buffer = lock(&self.buffer);
        let _ = buffer.write_all(reply.as_bytes()).and_then(|()| buffer.flush());
        std::process::exit(status)
    }

    fn start_flusher(&mut self) {
        let buffer = self.buffer.clone();
        // What fails to go out stays in the buffer, so the main thread meets the same error.
        let flusher = move || {
            while lock(&buffer).flush().is_ok() {
                thread::sleep(FLUSH_PERIOD);
            }
        };
        self.has_flusher = thread::Builder::new().spawn(flusher).is_ok();
    }
}

impl Write for Stdout {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writes = self.writes.saturating_add(1);
        if self.writes == DIRECT_WRITES && !self.has_flusher {
            self.start_flusher();
        }
        let mut buffer = lock(&self.buffer);
        buffer.write_all(bytes)?;
        if !self.has_flusher {
            buffer.flush()?;
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writes = 0;
        lock(&self.buffer).flush()
    }
}
