//! The DIMACS reader on raw bytes.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    shared::bytes::problem_is_survived(&[b"c\n", bytes].concat());
});
