//! Measures and quantifiers, against enumeration.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    shared::sentences::measures_agree_with_enumeration(shared::Choices::new(bytes, 0));
    shared::sentences::sentences_agree_with_enumeration(shared::Choices::new(bytes, 0));
});
