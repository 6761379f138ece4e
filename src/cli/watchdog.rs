//! The last resort for limits. The solver polls them, and ends a check in good order. Where it cannot, because it is
//! waiting for input, is inside one long operation or gets no more memory, the process says so and exits.

use rdt_cdcl::Unknown;
use rdt_cdcl::script::{Activity, Options};
use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};
use std::{process, thread};

/// How long the solver has to notice that the run is over, and a client to ask for the reason.
const GRACE: Duration = Duration::from_millis(500);
/// The same for one check. It is longer, since the session would have gone on.
const CHECK_GRACE: Duration = Duration::from_secs(2);
/// How long it may take to say why the run ends.
const LAST_WORDS: Duration = Duration::from_secs(2);
const PERIOD: Duration = Duration::from_millis(50);
const MEMORY_PERIOD: Duration = Duration::from_millis(5);
/// The process may pass its memory limit by a quarter, and by this many bytes.
const MEMORY_SLACK: usize = 32 << 20;

/// Says why the run ends, and exits.
type Exit = Box<dyn Fn(&Unknown) + Send + Sync>;

static EXIT: OnceLock<Exit> = OnceLock::new();
static IS_ENDING: AtomicBool = AtomicBool::new(false);

/// Watches the runs with these options for as long as the process lives.
pub fn start(options: &Options, exit: impl Fn(&Unknown) + Send + Sync + 'static) {
    EXIT.get_or_init(|| Box::new(exit));
    let (monitor, interrupt, memory) = (options.monitor.clone(), options.interrupt.clone(), options.memory_limit);
    let watch = move || {
        let mut interrupted = None;
        let reason = loop {
            thread::sleep(if memory.is_some() { MEMORY_PERIOD } else { PERIOD });
            interrupted = interrupt.load(Ordering::Relaxed).then(|| interrupted.unwrap_or_else(Instant::now));
            if let Some(reason) = overrun(monitor.activity(), interrupted, memory) {
                break reason;
            }
        };
        // The last words may go to a pipe that nobody reads.
        let _ = thread::Builder::new().spawn(|| exit_after(LAST_WORDS));
        end(&reason)
    };
    // Without a thread, the solver's own polling is all there is.
    let _ = thread::Builder::new().stack_size(1 << 18).spawn(watch);
}

fn overrun(activity: Activity, interrupted: Option<Instant>, memory: Option<usize>) -> Option<Unknown> {
    let is_past = |moment: Option<Instant>, grace| moment.is_some_and(|moment| moment.elapsed() > grace);
    let is_over = |limit: usize| {
        let most = limit.saturating_add(limit / 4 + MEMORY_SLACK);
        !activity.is_waiting && memory_stats::memory_stats().is_some_and(|usage| usage.physical_mem > most)
    };
    if is_past(activity.deadline, GRACE) || is_past(activity.check_deadline, CHECK_GRACE) {
        Some(Unknown::Timeout)
    } else if is_past(interrupted, CHECK_GRACE) {
        Some(Unknown::Interrupted)
    } else {
        memory.is_some_and(is_over).then_some(Unknown::MemoryLimit)
    }
}

fn exit_after(time: Duration) -> ! {
    thread::sleep(time);
    process::exit(1)
}

fn end(reason: &Unknown) -> ! {
    if let (false, Some(exit)) = (IS_ENDING.swap(true, Ordering::SeqCst), EXIT.get()) {
        exit(reason);
    }
    // Another thread has the last words, or they have run out of memory themselves.
    exit_after(LAST_WORDS)
}

/// Call this before what must not be said once the watchdog has spoken. It does not return in that case.
pub fn yield_if_ending() {
    if IS_ENDING.load(Ordering::SeqCst) {
        exit_after(LAST_WORDS);
    }
}

/// The system's allocator, except that a refusal ends the run as a memory limit does, and not with an abort.
struct Allocator;

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

#[inline]
fn granted(pointer: *mut u8) -> *mut u8 {
    if pointer.is_null() { end(&Unknown::MemoryLimit) } else { pointer }
}

// SAFETY: each call goes to `System` with the caller's own guarantees, and its result is returned unchanged. Nothing
// unwinds from here: the last words ignore their errors.
#[allow(unsafe_code)]
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { System.alloc(layout) })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { System.alloc_zeroed(layout) })
    }

    #[inline]
    unsafe fn realloc(&self, pointer: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        granted(unsafe { System.realloc(pointer, layout, size) })
    }

    #[inline]
    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        unsafe { System.dealloc(pointer, layout) }
    }
}
