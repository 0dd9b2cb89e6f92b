//! The innermost kernel of a total: it adds cyclically shifted arrays of bytes, and sums the squares of the result.
//!
//! **Input:** some *slope histograms* h_B, and a shift for each. A histogram is an array with one weight for each slope
//! modulo a prime p; `line_sums.rs` explains what it stands for. **Output:** Σ_s (Σ_B h_B(s + shift_B))², where s runs
//! over the p slopes and the index is taken modulo p.
//!
//! **Idea.** Each histogram is stored twice in a row, so a cyclic shift is just a load from a later address. For p = 3,
//! `4 0 1` is stored as `4 0 1 4 0 1`, and the three bytes from offset 2 are its shift by 2, `1 4 0`. The slopes are
//! taken in *blocks* of `W` SIMD vectors, whose sums stay in registers while all histograms are added.
//!
//! **Why it is right.** Bins and their sums are bytes that saturate: they stop at 255 and never wrap. A sum below 255
//! is therefore exact. A sum of 255 may be too small, so that slope is summed again in 32 bits, and the caller supplies
//! what single bins have lost. Lanes past the last slope are set to zero before they are squared. With at most 2^11
//! rows in all, the output is at most 2^22.
//!
//! **Speed and cost.** With bytes, one load and one addition handle 32 slopes, or 64 with AVX-512, and few slopes
//! saturate. One output costs a load and an addition for each SIMD vector of each histogram. A histogram takes 2p
//! bytes, rounded up to whole blocks.
//!
//! See docs/kernels.md, "Totals: one vector for each vertical line".

#![allow(unsafe_code)]

use crate::simd::Simd;
use bytemuck::{Pod, Zeroable, cast_slice_mut};

/// The largest `W`: this many SIMD vectors of sums stay in registers.
pub(super) const REGISTERS: usize = 8;
/// The value at which a bin, or a sum of bins, saturates.
pub(super) const SATURATED: u16 = u8::MAX as u16;

/// Bytes of 255 followed by zeros. The slice that starts k bytes before the zeros is a mask for the first k bytes of a
/// block.
static PREFIX_MASKS: [[u8; REGISTERS * size_of::<CacheLine>()]; 2] = [[u8::MAX; _], [0; _]];

/// The element of the histograms' storage. It exists to align them to 64 bytes.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
pub(super) struct CacheLine([u8; 64]);

/// A value for one bin. The low 8 bits are the value, and the high 24 are the bin's offset in the storage. There are no
/// more histograms than slopes, so an offset is under 2^24.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(transparent)]
pub(super) struct Bin(u32);

impl Bin {
    /// Moves a value from bin 0 of its histogram to the bin of `slope`.
    #[inline(always)]
    pub fn at(self, slope: u16) -> Self {
        Self(self.0.wrapping_add(u32::from(slope) << 8))
    }
}

/// Histograms that lie one after another, each stored twice in a row. A block has `W` SIMD vectors.
///
/// The unsafe code below relies on three facts, which [`Self::new`] establishes and nothing changes: `length` is `2 *
/// blocks * BLOCK`, `prime` is at most `length / 2`, and `bytes` has `count * length` elements.
pub(super) struct SlopeHistograms<'a, S, const W: usize> {
    simd: S,
    bytes: &'a mut [u8],
    /// The number of histograms.
    count: usize,
    /// The distance in bytes from one histogram to the next.
    length: usize,
    prime: usize,
    /// The number of blocks that cover all slopes.
    blocks: usize,
}

impl<'a, S: Simd, const W: usize> SlopeHistograms<'a, S, W> {
    /// The number of slopes in a SIMD vector.
    const VECTOR: usize = size_of::<S::Bytes>();
    /// The number of slopes in a block.
    const BLOCK: usize = W * Self::VECTOR;

    /// Lays out `count` histograms in `storage`, which grows if it must. They hold stale bytes until [`Self::fill`].
    #[inline(always)]
    pub fn new(simd: S, storage: &'a mut Vec<CacheLine>, count: usize, prime: u16) -> Self {
        let prime = usize::from(prime);
        let blocks = prime.div_ceil(Self::BLOCK).max(1);
        let length = 2 * blocks * Self::BLOCK;
        let lines = count * length / size_of::<CacheLine>();
        storage.resize(storage.len().max(lines), Zeroable::zeroed());
        Self { simd, bytes: cast_slice_mut(&mut storage[..lines]), count, length, prime, blocks }
    }

    /// A weight in bin 0 of the given histogram. A weight above 255 is stored as 255.
    #[inline(always)]
    pub fn bin(&self, histogram: u16, weight: u16) -> Bin {
        let offset = u32::from(histogram).wrapping_mul(self.length as u32);
        Bin(offset << 8 | u32::from(weight.min(SATURATED)))
    }

    /// Clears all histograms, and stores `bins` in them. The values are stored, not added, so each needs a bin of its
    /// own.
    ///
    /// The exception is the histogram number `blank`, which ends up empty. Its values must all be in bin 0.
    #[inline(always)]
    pub fn fill(&mut self, bins: &[Bin], blank: usize) {
        let bytes = &mut *self.bytes;
        let length = self.length;
        for block in 0..self.blocks {
            for histogram in 0..self.count {
                let start = histogram.wrapping_mul(length).wrapping_add(block * Self::BLOCK);
                bytes[start..][..Self::BLOCK].fill(0);
            }
        }
        // The loop is unrolled by eight, since its overhead would otherwise exceed its short body.
        let (eights, rest) = bins.as_chunks::<8>();
        for eight in eights {
            for &Bin(bin) in eight {
                bytes[bin as usize >> 8] = bin as u8;
            }
        }
        rest.iter().for_each(|&Bin(bin)| bytes[bin as usize >> 8] = bin as u8);
        bytes[blank * length] = 0;
        self.repeat();
    }

    /// The histograms as SIMD vectors, for a caller that fills both copies by itself. There must be just one block.
    #[inline(always)]
    pub fn as_vectors(&mut self) -> &mut [[[S::Bytes; W]; 2]] {
        debug_assert_eq!(self.blocks, 1);
        cast_slice_mut(self.bytes)
    }

    /// Copies the first `prime` bytes of each histogram to the bytes that follow them.
    ///
    /// All stores but one are aligned, and no load has to wait for them. The one unaligned store comes last, and fills
    /// the gap between `prime` and the next whole SIMD vector.
    #[inline(always)]
    fn repeat(&mut self) {
        let prime = self.prime;
        let aligned = self.prime.next_multiple_of(Self::VECTOR);
        debug_assert!(aligned <= self.length / 2 && self.count * self.length <= self.bytes.len());
        let mut histogram = self.bytes.as_mut_ptr().cast::<S::Bytes>();
        for _ in 0..self.count {
            // SAFETY: every access is within the `length` bytes of the current histogram, which are within `bytes`. The
            // loop writes `length / 2` bytes from `aligned`, and `prime <= aligned <= length / 2`. It reads the same
            // range moved back by `prime`. `first` is one SIMD vector, read at 0 and written at `prime`, and
            // `length / 2` is at least one. `Bytes` needs no alignment.
            unsafe {
                let first = histogram.read();
                let mut copies = histogram.byte_add(aligned);
                for _ in 0..self.blocks {
                    let mut block = [first; W];
                    for (k, vector) in block.iter_mut().enumerate() {
                        let bytes = copies.add(k).byte_sub(prime).read();
                        *vector = self.simd.keep_in_registers(bytes);
                    }
                    for (k, &vector) in block.iter().enumerate() {
                        copies.add(k).write(vector);
                    }
                    copies = copies.add(W);
                }
                histogram.byte_add(prime).write(first);
                histogram = histogram.byte_add(self.length);
            }
        }
    }

    /// Returns Σ_s (Σ_B h_B(s + shift_B))², where every shift is below the prime.
    ///
    /// `excess(s)` must give the weight that the bins of that sum have lost by being limited to 255.
    #[inline(always)]
    pub fn sum_of_squares(&self, shifts: &[u16], excess: impl Fn(usize) -> u32) -> u32 {
        let shifts = &shifts[..self.count];
        let saturated_square = u32::from(SATURATED * SATURATED);
        let mut total = 0u32;
        for first in (0..self.blocks).map(|block| block.wrapping_mul(Self::BLOCK)) {
            let sums = self.sum_block(shifts, first);
            let squares = self.simd.sum_of_squares(&sums);
            total = total.wrapping_add(squares);
            // One saturated sum alone would contribute 255², so a block below that has none.
            if squares < saturated_square {
                continue;
            }
            // For each saturated sum, replace the 255² that was just added by the square of the exact sum.
            let mut saturated = [0; W];
            for (lanes, &sum) in saturated.iter_mut().zip(&sums) {
                *lanes = self.simd.saturated(sum);
            }
            for (vector, &(mut lanes)) in saturated.iter().enumerate() {
                while lanes != 0 {
                    let slope = first + vector * Self::VECTOR + lanes.trailing_zeros() as usize;
                    total += (self.sum_at(shifts, slope) + excess(slope)).pow(2) - saturated_square;
                    lanes &= lanes - 1;
                }
            }
        }
        total
    }

    /// The saturating sums of the shifted histograms, for the block of slopes that starts at `first`. Lanes past the
    /// last slope are zero. This is the innermost loop of a total.
    #[inline(always)]
    fn sum_block(&self, shifts: &[u16], first: usize) -> [S::Bytes; W] {
        assert!(first <= self.length / 2 - Self::BLOCK && shifts.len() <= self.count);
        let mut sums = [S::Bytes::zeroed(); W];
        let mut histogram = self.bytes.as_ptr().wrapping_add(first);
        debug_assert!(
            self.prime <= self.length / 2 && self.count * self.length <= self.bytes.len()
        );
        for &shift in shifts {
            let window = histogram.wrapping_add(self.prime.min(shift.into())).cast::<S::Bytes>();
            for (k, sum) in sums.iter_mut().enumerate() {
                // SAFETY: by the assertion above, this is one of the `count` histograms, and the unshifted block ends
                // within its first `length / 2` bytes. The shift is clamped to `prime`, which is at most another
                // `length / 2`. `Bytes` needs no alignment.
                *sum = self.simd.saturating_add(*sum, unsafe { window.add(k).read() });
            }
            histogram = histogram.wrapping_add(self.length);
        }
        // The minimum with the mask keeps the first `prime - first` lanes, and clears the others.
        let mask_start = PREFIX_MASKS[0].len().saturating_sub(self.prime - first);
        let mask = &PREFIX_MASKS.as_flattened()[mask_start..];
        for (sum, &mask) in sums.iter_mut().zip(bytemuck::cast_slice(&mask[..Self::BLOCK])) {
            *sum = self.simd.min_bytes(*sum, mask);
        }
        sums
    }

    /// The sum of the shifted histograms at one slope, in 32 bits, so that it does not saturate.
    #[inline(always)]
    fn sum_at(&self, shifts: &[u16], slope: usize) -> u32 {
        let byte =
            |(histogram, &shift)| self.bytes[histogram * self.length + slope + usize::from(shift)];
        (0..self.count).zip(shifts).map(byte).map(u32::from).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::enumerate::flats::tests::seeded;
    use crate::simd::{Isa, Kernel};
    use proptest::collection::vec;
    use proptest::prelude::*;

    /// Histograms for one prime, as weights by slope, and a shift for each.
    struct Sum<'a, const W: usize>(&'a [Vec<u16>], &'a [u16]);

    impl<const W: usize> Kernel for Sum<'_, W> {
        type Output = u32;

        crate::simd::entry_points!();

        #[inline(always)]
        fn run<S: Simd>(self, simd: S) -> u32 {
            let Self(weights, shifts) = self;
            let prime = weights[0].len();
            let mut storage = vec![CacheLine([7; 64]); 999];
            let mut histograms =
                SlopeHistograms::<S, W>::new(simd, &mut storage, weights.len(), prime as u16);
            let mut bins = Vec::new();
            for (histogram, weights) in (0..).zip(weights) {
                bins.extend((0..).zip(weights).map(|(s, &w)| histograms.bin(histogram, w).at(s)));
            }
            histograms.fill(&bins, 0);
            let at = |b: usize, slope: usize| weights[b][(slope + usize::from(shifts[b])) % prime];
            let excess =
                |s| (0..weights.len()).map(|b| u32::from(at(b, s).saturating_sub(SATURATED))).sum();
            histograms.sum_of_squares(shifts, excess)
        }
    }

    /// Five histograms with their shifts. Most weights are zero, and some saturate a byte.
    fn any_histograms() -> impl Strategy<Value = Vec<(Vec<u16>, u16)>> {
        prop::sample::select(&[3u16, 31, 61, 67, 127, 193, 251, 257, 283, 521, 2069]).prop_flat_map(
            |prime| {
                let weight = prop_oneof![15 => Just(0u16), 4 => 0..=130u16, 1 => 250..=512u16];
                let shift = prop_oneof![Just(0), Just(prime - 1), 0..prime];
                vec((vec(weight, usize::from(prime)), shift), 5)
            },
        )
    }

    proptest! {
        #![proptest_config(seeded(48))]

        #[test]
        fn shifted_histograms_add_up_exactly_where_bytes_saturate(histograms in any_histograms()) {
            let prime = histograms[0].0.len();
            let blank = (vec![0; prime], 0);
            let (weights, shifts): (Vec<_>, Vec<_>) = [blank].into_iter().chain(histograms).unzip();
            let at = |b: usize, slope: usize| u32::from(weights[b][(slope + usize::from(shifts[b])) % prime]);
            let expected: u32 = (0..prime).map(|slope| (0..6).map(|b| at(b, slope)).sum::<u32>().pow(2)).sum();
            for isa in Isa::available() {
                prop_assert_eq!(isa.run(Sum::<1>(&weights, &shifts)), expected);
                prop_assert_eq!(isa.run(Sum::<REGISTERS>(&weights, &shifts)), expected);
            }
        }
    }
}
