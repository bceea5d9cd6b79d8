//! Keeps a window that stays open for hours from growing.

/// By default glibc raises the size from which a block gets pages of its own to 32 MiB, and keeps
/// up to eight heaps for each core. Textures then come and go among small, long-lived blocks, and
/// the holes add up to more than the memory in use. Call this before starting threads.
pub fn avoid_fragmentation() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    {
        use std::ffi::c_int;
        const M_TRIM_THRESHOLD: c_int = -1;
        const M_MMAP_THRESHOLD: c_int = -3;
        const M_ARENA_MAX: c_int = -8;
        unsafe extern "C" {
            safe fn mallopt(parameter: c_int, value: c_int) -> c_int;
        }
        // Above the pieces that mips are made in, which are reused, and below a 1024² image.
        mallopt(M_MMAP_THRESHOLD, 2560 << 10);
        mallopt(M_TRIM_THRESHOLD, 16 << 20);
        mallopt(M_ARENA_MAX, 2);
    }
}
