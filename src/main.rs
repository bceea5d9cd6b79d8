//! lapblend: see, measure and adopt Laplacian texture blending.
//!
//! Data flows one way: options, a file or the panel make a [`scene::Scene`]; [`texture`] loads
//! what it names; [`shape`] says what that lies on; [`render`] draws it; [`engine`] makes it a material; and
//! [`figure`], [`measure`] or [`viewer`] takes the pixels. Each module imports only those before it, and [`cli`] comes last.

#![forbid(unsafe_code)]

mod cache;
mod causes;
mod cli;
mod engine;
mod figure;
mod measure;
mod panics;
mod render;
mod scene;
mod shape;
mod terminal;
#[cfg(test)]
mod testing;
mod texture;
mod viewer;

/// Where `XDG_RUNTIME_DIR` is unset, as in a container, Mesa's adapter-sorting layer prints a false
/// error. A variable turns that layer off, and only a new process can be given one safely.
#[cfg(target_os = "linux")]
fn restart_without_mesa_layer() {
    use std::os::unix::process::CommandExt;
    let is_unset = |name: &str| std::env::var_os(name).is_none();
    if let (true, Ok(program)) = (is_unset("XDG_RUNTIME_DIR") && is_unset("NODEVICE_SELECT"), std::env::current_exe()) {
        // This returns only if it fails, and the run then goes on as it is.
        drop(std::process::Command::new(program).args(std::env::args_os().skip(1)).env("NODEVICE_SELECT", "1").exec());
    }
}

fn main() -> std::process::ExitCode {
    #[cfg(target_os = "linux")]
    restart_without_mesa_layer();
    cli::main()
}
