//! Memory for a large table that is read at random. This is the crate's only unsafe code.

use std::ops::Deref;
use std::sync::atomic::AtomicU64;

use memmap2::{MmapMut, MmapRaw};

use crate::budget::Limit;

/// Zeroed words, on huge pages where the system has them: with small pages, most of the time of a
/// look-up goes into translating its address.
pub struct Pages(MmapRaw);

impl Pages {
    pub fn zeroed(words: usize) -> Result<Pages, Limit> {
        let map = MmapMut::map_anon(words * 8).map_err(|_| Limit::MaxMemory)?;
        // This is only advice, and the table works without it.
        #[cfg(target_os = "linux")]
        let _ = map.advise(memmap2::Advice::HugePage);
        Ok(Pages(map.into()))
    }

    /// Starts to bring a word into the cache.
    #[inline]
    pub fn prefetch(word: &AtomicU64) {
        #[cfg(target_arch = "x86_64")]
        // SAFETY: a prefetch reads and writes nothing, and every x86-64 has the instruction.
        unsafe {
            use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
            _mm_prefetch::<_MM_HINT_T0>(word.as_ptr().cast());
        }
        #[cfg(not(target_arch = "x86_64"))]
        std::hint::black_box(word.load(std::sync::atomic::Ordering::Relaxed));
    }
}

impl Deref for Pages {
    type Target = [AtomicU64];

    #[inline]
    fn deref(&self) -> &[AtomicU64] {
        // SAFETY: the mapping is private, writable, page-aligned and zeroed, it lives as long as
        // `self`, and it is only ever reached through these atomics.
        unsafe { std::slice::from_raw_parts(self.0.as_mut_ptr().cast(), self.0.len() / 8) }
    }
}
