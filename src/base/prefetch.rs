//! A hint to the processor, for loops that know where they will read next.

/// Starts to bring `value` into the cache. Random reads of large tables are bound by the latency of memory,
/// and this lets several wait at once; `docs/performance.md` has the gain for batches of queries.
#[inline(always)]
pub(crate) fn prefetch<T>(value: &T) {
    let address: *const T = value;
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 processor has SSE, and a prefetch neither faults nor changes any memory.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(address.cast());
    }
    #[cfg(target_arch = "aarch64")]
    // SAFETY: `prfm` is a hint of the base instruction set, which neither faults nor changes any memory.
    unsafe {
        std::arch::asm!("prfm pldl1keep, [{}]", in(reg) address, options(nostack, readonly, preserves_flags));
    }
    let _ = address;
}
