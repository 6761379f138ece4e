//! Arrays, sets and bags over tiny sorts, with every answer checked.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    shared::collections::answers_pass_their_checks(shared::Choices::new(bytes, 0));
});
