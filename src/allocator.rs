//! Keeps a window that stays open for hours from growing. Only glibc's allocator needs this.

#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod glibc {
    use std::ffi::c_int;

    pub const M_TRIM_THRESHOLD: c_int = -1;
    pub const M_MMAP_THRESHOLD: c_int = -3;
    pub const M_ARENA_MAX: c_int = -8;

    unsafe extern "C" {
        pub safe fn mallopt(parameter: c_int, value: c_int) -> c_int;
        pub safe fn malloc_trim(pad: usize) -> c_int;
    }
}

/// By default glibc raises the size from which a block gets pages of its own to 32 MiB, and keeps
/// up to eight heaps for each core. Textures then come and go among small, long-lived blocks, and
/// the holes add up to more than the memory in use. Call this before starting threads.
pub fn avoid_fragmentation() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    {
        // Above the pieces that mips are made in, which are reused, and below a 1024² image.
        glibc::mallopt(glibc::M_MMAP_THRESHOLD, 2560 << 10);
        glibc::mallopt(glibc::M_TRIM_THRESHOLD, 16 << 20);
        glibc::mallopt(glibc::M_ARENA_MAX, 2);
    }
}

/// Gives the holes that remain back to the system. It walks the whole heap.
pub fn return_freed_memory() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    glibc::malloc_trim(0);
}
