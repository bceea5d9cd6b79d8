//! Gives the Windows executable its icon, its version and the manifest that `src/terminal/windows.rs` explains.

const ICON: &str = "assets/icon.ico";
const MANIFEST: &str = "assets/windows.manifest";

fn main() -> std::io::Result<()> {
    println!("cargo::rerun-if-changed={ICON}");
    println!("cargo::rerun-if-changed={MANIFEST}");
    let target = std::env::var("TARGET").unwrap_or_default();
    // Only Windows has Microsoft's resource compiler, and a type check on another system needs no resources.
    let lacks_compiler = target.ends_with("msvc") && !cfg!(windows);
    if !target.contains("windows") || lacks_compiler {
        return Ok(());
    }
    winresource::WindowsResource::new().set_icon(ICON).set_manifest_file(MANIFEST).compile()
}
