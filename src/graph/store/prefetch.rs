//! Asks for memory some time before it is read, so that the waits for many places overlap.

/// Starts to bring the cache line of `item` into the cache. Elsewhere than on x86-64 and aarch64 it
/// does nothing.
#[inline(always)]
pub(in crate::graph) fn prefetch<T>(item: Option<&T>) {
    let Some(item) = item else { return };
    let address = std::ptr::from_ref(item);
    #[cfg(target_arch = "x86_64")]
    // SAFETY: Every x86-64 processor has SSE, and a prefetch has no effect that a program can see.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(address.cast());
    }
    #[cfg(target_arch = "aarch64")]
    // SAFETY: A prefetch has no effect that a program can see.
    unsafe {
        std::arch::asm!("prfm pldl1keep, [{}]", in(reg) address, options(nostack, readonly, preserves_flags));
    }
    let _ = address;
}
