//! The certificate reader on raw bytes.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    shared::bytes::certificate_is_survived(bytes);
});
