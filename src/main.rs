//! lapblend: see, measure and adopt Laplacian texture blending.
//!
//! Data flows one way: options, a file or the panel make a [`scene::Scene`]; [`texture`] loads
//! what it names; [`render`] draws it; and [`figure`], [`measure`] or [`viewer`] takes the pixels.
//! Each module imports only those before it in that order, and [`cli`] comes last.

mod allocator;
mod causes;
mod cli;
mod figure;
mod measure;
mod panics;
mod render;
mod scene;
mod terminal;
#[cfg(test)]
mod testing;
mod texture;
mod viewer;

fn main() -> std::process::ExitCode {
    allocator::avoid_fragmentation();
    // Without this folder, Mesa's adapter-sorting layer prints a false error as it looks for
    // Wayland. We sort the adapters ourselves.
    if cfg!(target_os = "linux") && std::env::var_os("XDG_RUNTIME_DIR").is_none() {
        // SAFETY: no other thread has started.
        unsafe { std::env::set_var("NODEVICE_SELECT", "1") };
    }
    cli::main()
}
