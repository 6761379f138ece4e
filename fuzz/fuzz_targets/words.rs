//! Scripts over short bit-vectors, whose models and certificates must pass their checks.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    shared::words::answers_pass_their_checks(shared::Choices::new(bytes, 0));
});
