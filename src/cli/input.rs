//! Opens a file or standard input, and unpacks it if its first bytes say that it is compressed.

use bzip2::bufread::MultiBzDecoder;
use flate2::bufread::MultiGzDecoder;
use lzma_rust2::XzReader;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, IsTerminal, Read, Write};
use std::path::Path;

pub const ENDINGS: [&str; 4] = [".smt2", ".cnf", ".dimacs", ".maude"];
const PACKED_ENDINGS: [&str; 3] = [".gz", ".xz", ".bz2"];

const GZIP: &[u8] = b"\x1F\x8B";
const XZ: &[u8] = b"\xFD7zXZ\0";
const BZIP2: &[u8] = b"BZh";

/// Whether a file of this name is meant to hold a problem.
pub fn is_problem(name: &str) -> bool {
    let name = name.to_lowercase();
    let name = PACKED_ENDINGS.iter().find_map(|ending| name.strip_suffix(ending)).unwrap_or(&name);
    ENDINGS.iter().any(|ending| name.ends_with(ending))
}

/// Standard input if there is no path.
pub fn open(path: Option<&Path>) -> io::Result<Box<dyn Read>> {
    if path.is_none() && io::stdin().is_terminal() {
        let _ = writeln!(io::stderr(), "rdt-cdcl: type SMT-LIB commands, and (exit) to leave; see also --help");
    }
    let mut input: Box<dyn BufRead> = match path {
        Some(path) => Box::new(BufReader::new(File::open(path)?)),
        None => Box::new(io::stdin().lock()),
    };
    // A client may wait for a reply, so no byte is asked for that cannot be part of a mark.
    let mut start = Vec::new();
    while [GZIP, XZ, BZIP2].iter().any(|mark| mark.len() > start.len() && mark.starts_with(&start)) {
        // A terminal would wait again after its end of input.
        let Some(&byte) = input.fill_buf()?.first() else { return Ok(Box::new(Cursor::new(start))) };
        start.push(byte);
        input.consume(1);
    }
    let whole = Cursor::new(start.clone()).chain(input);
    Ok(match &start[..] {
        GZIP => Box::new(MultiGzDecoder::new(whole)),
        XZ => Box::new(XzReader::new(whole, true)),
        BZIP2 => Box::new(MultiBzDecoder::new(whole)),
        _ => Box::new(whole),
    })
}
