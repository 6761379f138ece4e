//! The Maude reader on raw bytes. The files in `tests/variants/scripts` make a good corpus to start from.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    shared::bytes::module_is_survived(bytes);
});
