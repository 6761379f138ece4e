//! The datatype theory alone, against the reference calculus.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    shared::theory::agrees_with_the_calculus(shared::Choices::new(bytes, 0));
});
