//! Scripts in which all features meet, against a planted model.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    shared::mixed::every_way_gives_the_planted_answer(shared::Choices::new(bytes, 0));
});
