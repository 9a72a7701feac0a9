//! Copying the bytes that programs stream.

/// glibc hands longer copies to `rep movsb`. On AMD's Zen 3 that runs at half the speed or less for
/// many alignments, and a draw's bytes have whichever the program gave them.
const PIECE_BYTES: usize = 2048;

/// As `copy_from_slice`.
#[inline]
pub fn copy_streamed(to: &mut [u8], from: &[u8]) {
    if from.len() <= PIECE_BYTES {
        return to.copy_from_slice(from);
    }
    assert_eq!(to.len(), from.len());
    for (to, from) in to.chunks_mut(PIECE_BYTES).zip(from.chunks(PIECE_BYTES)) {
        to.copy_from_slice(from);
    }
}
