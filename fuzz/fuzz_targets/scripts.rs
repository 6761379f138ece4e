//! Scripts over random signatures, with models and certificates checked.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    shared::scripts::answers_pass_their_checks(shared::Choices::new(bytes, 0));
});
