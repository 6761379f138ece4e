//! Sequences of library calls, against a fresh solver at each check.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    shared::api::history_does_not_matter(shared::Choices::new(bytes, 0));
});
