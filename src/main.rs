//! The `rdt-cdcl` command.

mod cli;

// The unwinder is only there to print a backtrace. As a shared library it would be a tenth of the time of a small run.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[link(name = "gcc_eh", kind = "static", modifiers = "-bundle")]
#[allow(unsafe_code)]
unsafe extern "C" {}

fn main() -> std::process::ExitCode {
    cli::main().into()
}
