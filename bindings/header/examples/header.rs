//! Prints the header of the C crate.

use std::error::Error;
use std::path::Path;

fn main() -> Result<(), Box<dyn Error>> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR"));
    let builder = cbindgen::Builder::new().with_config(cbindgen::Config::from_file(folder.join("cbindgen.toml"))?);
    builder.with_src(folder.join("../c/src/lib.rs")).generate()?.write(std::io::stdout());
    Ok(())
}
