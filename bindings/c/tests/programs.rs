//! C programs that are built with the header. These need a C compiler: `$CC`, or else `cc`.

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

fn in_crate(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

fn output(command: &mut Command) -> String {
    let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    assert!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// What `source` prints. Cargo has put the libraries beside this test.
fn run(source: &str, library: &str) -> String {
    let folder = env::current_exe().unwrap().parent().unwrap().to_owned();
    let program = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("{source}-{library}").replace(['/', '.'], "-"));
    let mut compiler = Command::new(env::var_os("CC").unwrap_or("cc".into()));
    compiler.args(["-std=c99", "-Wall", "-Wextra", "-pedantic", "-Werror", "-I"]).arg(in_crate("include"));
    compiler.arg(in_crate(source)).arg(folder.join(library)).args(["-lpthread", "-ldl", "-lm", "-o"]).arg(&program);
    output(&mut compiler);
    output(&mut Command::new(program))
}

fn shared() -> String {
    format!("{}rdt_cdcl{}", env::consts::DLL_PREFIX, env::consts::DLL_SUFFIX)
}

#[test]
fn the_example_runs_with_either_library() {
    for library in ["librdt_cdcl.a", &shared()] {
        let expected = "xs = (cons 4 (cons 8 nil)), which starts with 4\nxs = ys is impossible\n";
        assert_eq!(run("examples/lists.c", library), expected);
    }
}

#[test]
fn mistakes_get_codes_and_the_rest_of_the_api_works() {
    assert_eq!(run("tests/api.c", &shared()), "");
}
