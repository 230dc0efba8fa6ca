//! Shares small files between the cores. A large one keeps them all busy by itself.

use rayon::prelude::*;

/// A file of this size is parsed in several pieces at once.
const LARGE_BYTES: u64 = 256 << 10;

/// What each file gave waits in memory until its batch is done.
const MAX_FILES: usize = 256;

/// The next items that can be worked on at once: some small ones, or one that is large.
pub fn next<T>(
    items: &mut std::iter::Peekable<impl Iterator<Item = T>>,
    size: impl Fn(&T) -> u64,
) -> Option<Vec<T>> {
    let is_small = |item: &T| size(item) < LARGE_BYTES;
    let mut batch = vec![items.next()?];
    if is_small(&batch[0]) {
        batch.extend(std::iter::from_fn(|| items.next_if(is_small)).take(MAX_FILES - 1));
    }
    Some(batch)
}

/// What `work` gives for each, in order. A lone item stays on this thread, which leaves every worker
/// free for its pieces.
pub fn map<T: Send, U: Send>(batch: Vec<T>, work: impl Fn(T) -> U + Send + Sync) -> Vec<U> {
    match batch.len() {
        1 => batch.into_iter().map(work).collect(),
        _ => batch.into_par_iter().map(work).collect(),
    }
}
