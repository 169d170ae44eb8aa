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

/// The block and the word that a pass now at `word` of `words` will soon need: its own, or the following one.
#[inline(always)]
pub(crate) fn ahead<'a, T>(ours: &'a T, following: &'a T, word: usize, words: usize) -> (&'a T, usize) {
    const LEAD: usize = 10;
    if word + LEAD < words { (ours, word + LEAD) } else { (following, word + LEAD - words) }
}

/// Fetches a word, if there is such.
#[inline(always)]
pub(super) fn fetch<T>(words: &[T], word: usize) {
    if let Some(word) = words.get(word) {
        prefetch(std::slice::from_ref(word));
    }
}

/// Fetches a word of each field. A loop over them would not be unrolled.
macro_rules! fetch_all {
    ($word:expr; $($field:expr),*) => { $($field.fetch($word);)* };
}

pub(crate) use fetch_all;
