//! Fetching from memory what is needed next, while the present is computed.

const CACHE_LINE: usize = 64;

/// Asks the processor to have `values` in its cache soon. It changes no result.
#[inline(always)]
pub(crate) fn prefetch<T>(values: &[T]) {
    for offset in (0..size_of_val(values)).step_by(CACHE_LINE) {
        let line = values.as_ptr().cast::<i8>().wrapping_add(offset);
        #[cfg(target_arch = "x86_64")]
        #[allow(unsafe_code)]
        // SAFETY: every x86-64 processor has SSE, and a prefetch neither reads nor writes.
        unsafe {
            std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(line);
        }
        let _ = line;
    }
}

/// Fetches the word that a pass now at `word` will soon need, from this block or the following one.
#[inline(always)]
pub(crate) fn fetch_ahead<T>(words: &[T], following: &[T], word: usize) {
    const LEAD: usize = 10;
    if let Some(soon) = words.get(word + LEAD).or_else(|| following.get(word + LEAD - words.len())) {
        prefetch(std::slice::from_ref(soon));
    }
}
