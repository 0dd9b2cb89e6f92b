//! *Images*: weights by slope, a byte each, which are added up with cyclic shifts.
//!
//! Bytes stop at 255 and never wrap, so a smaller sum is exact, and the few that reach 255 are added again in 32 bits.
//! See docs/method.md, "Totals: one vector for each vertical line".

#![allow(unsafe_code)]

use crate::simd::{self, Bytes, Lanes, Simd};
use bytemuck::{Pod, Zeroable, cast_slice_mut};

/// The slopes in one vector.
pub(super) const SLOPES: usize = size_of::<Bytes>();
/// The most vectors of sums that stay in registers.
pub(super) const REGISTERS: usize = 8;
/// A byte of an image or of a sum stops here.
pub(super) const FULL: u16 = u8::MAX as u16;

/// A window on these keeps the first bytes of a block.
static KEEP: [[u8; REGISTERS * SLOPES]; 2] = [[u8::MAX; _], [0; _]];

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
pub(super) struct CacheLine([Bytes; 2]);

/// A byte of the images: its place among them, and below that its value.
/// There are no more images than slopes, so a place is under 2^24.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(transparent)]
pub(super) struct Mark(u32);

impl Mark {
    /// This mark, moved up from slope 0.
    #[inline(always)]
    pub fn at(self, slope: u16) -> Self {
        Self(self.0.wrapping_add(u32::from(slope) << 8))
    }
}

/// Each image is held twice in a row, so that a shift needs no wrapping. Its slopes come in blocks of `W` vectors.
pub(super) struct Images<'a, const W: usize> {
    bytes: &'a mut [u8],
    count: usize,
    /// From one image to the next: twice the blocks, which cover the prime.
    length: usize,
    prime: usize,
    blocks: usize,
}

impl<'a, const W: usize> Images<'a, W> {
    const BLOCK: usize = W * SLOPES;

    #[inline(always)]
    pub fn new(room: &'a mut Vec<CacheLine>, count: usize, prime: u16) -> Self {
        let prime = usize::from(prime);
        let blocks = prime.div_ceil(Self::BLOCK).max(1);
        room.resize(room.len().max(count * blocks * W), Zeroable::zeroed());
        let bytes = cast_slice_mut(&mut room[..count * blocks * W]);
        Self { bytes, count, length: 2 * blocks * Self::BLOCK, prime, blocks }
    }

    /// A weight at slope 0 of an image.
    #[inline(always)]
    pub fn mark(&self, image: u16, weight: u16) -> Mark {
        Mark(u32::from(image).wrapping_mul(self.length as u32) << 8 | u32::from(weight.min(FULL)))
    }

    /// Draws all images afresh. The marks of the `blank` one must be at slope 0, and are left out.
    #[inline(always)]
    pub fn draw<S: Simd>(&mut self, simd: S, marks: &[Mark], blank: usize) {
        let bytes = &mut *self.bytes;
        let length = self.length;
        for block in 0..self.blocks {
            for image in 0..self.count {
                let start = image.wrapping_mul(length).wrapping_add(block * Self::BLOCK);
                bytes[start..][..Self::BLOCK].fill(0);
            }
        }
        // In eights, so that the loop costs less than its short body.
        let (eights, rest) = marks.as_chunks::<8>();
        for eight in eights {
            for &Mark(mark) in eight {
                bytes[mark as usize >> 8] = mark as u8;
            }
        }
        rest.iter().for_each(|&Mark(mark)| bytes[mark as usize >> 8] = mark as u8);
        bytes[blank * length] = 0;
        self.repeat(simd);
    }

    /// Copies each image behind itself. All stores but one are aligned, and no load waits for them.
    #[inline(always)]
    fn repeat<S: Simd>(&mut self, simd: S) {
        let prime = self.prime;
        let aligned = self.prime.next_multiple_of(SLOPES);
        debug_assert!(aligned <= self.length / 2 && self.count * self.length <= self.bytes.len());
        let mut image = self.bytes.as_mut_ptr().cast::<Bytes>();
        for _ in 0..self.count {
            // SAFETY: the blocks are half of an image, and `aligned` is from the prime to that half.
            unsafe {
                let first = image.read();
                let mut copies = image.byte_add(aligned);
                for _ in 0..self.blocks {
                    let mut block = [first; W];
                    for (k, vector) in block.iter_mut().enumerate() {
                        *vector =
                            simd::keep_in_registers(simd, copies.add(k).byte_sub(prime).read());
                    }
                    for (k, &vector) in block.iter().enumerate() {
                        copies.add(k).write(vector);
                    }
                    copies = copies.add(W);
                }
                image.byte_add(prime).write(first);
                image = image.byte_add(self.length);
            }
        }
    }

    /// Σ_s (Σ_B image_B[s + shift_B])². `excess` gives what the images' bytes lack at a slope, for stopping at 255.
    #[inline(always)]
    pub fn sum_of_squares<S: Simd>(
        &self,
        simd: S,
        shifts: &[u16],
        excess: impl Fn(usize) -> u32,
    ) -> u32 {
        let shifts = &shifts[..self.count];
        let full_square = u32::from(FULL * FULL);
        let mut total = 0u32;
        for first in (0..self.blocks).map(|block| block.wrapping_mul(Self::BLOCK)) {
            let sums = self.sum_block(simd, shifts, first);
            let mut squares = Lanes::splat(0);
            for &sum in &sums {
                squares += simd::squares(simd, sum);
            }
            let squares = squares.0.into_iter().fold(0, u32::wrapping_add);
            total = total.wrapping_add(squares);
            if squares < full_square {
                continue;
            }
            // The few lines that filled their byte are weighed again.
            let mut full = [0; W];
            for (lanes, &sum) in full.iter_mut().zip(&sums) {
                *lanes = simd::saturated(simd, sum);
            }
            for (vector, &(mut lanes)) in full.iter().enumerate() {
                while lanes != 0 {
                    let slope = first + vector * SLOPES + lanes.trailing_zeros() as usize;
                    total += (self.sum_at(shifts, slope) + excess(slope)).pow(2) - full_square;
                    lanes &= lanes - 1;
                }
            }
        }
        total
    }

    /// The innermost loop of a count: the sums at one block of slopes, and zeros past the prime.
    #[inline(always)]
    fn sum_block<S: Simd>(&self, simd: S, shifts: &[u16], first: usize) -> [Bytes; W] {
        assert!(first <= self.length / 2 - Self::BLOCK && shifts.len() <= self.count);
        let mut sums = [Bytes::splat(0); W];
        let mut image = self.bytes.as_ptr().wrapping_add(first);
        debug_assert!(
            self.prime <= self.length / 2 && self.count * self.length <= self.bytes.len()
        );
        for &shift in shifts {
            let window = image.wrapping_add(self.prime.min(shift.into())).cast::<Bytes>();
            for (k, sum) in sums.iter_mut().enumerate() {
                // SAFETY: the block is in the first half of an image, and is shifted by at most that half.
                *sum = simd::saturating_add(simd, *sum, unsafe { window.add(k).read() });
            }
            image = image.wrapping_add(self.length);
        }
        let keep = &KEEP.as_flattened()[KEEP[0].len().saturating_sub(self.prime - first)..];
        for (sum, &keep) in sums.iter_mut().zip(keep[..Self::BLOCK].as_chunks().0) {
            *sum = simd::min_bytes(simd, *sum, Lanes(keep));
        }
        sums
    }

    /// The sum at one slope, which does not stop at 255.
    #[inline(always)]
    fn sum_at(&self, shifts: &[u16], slope: usize) -> u32 {
        let byte = |(image, &shift)| self.bytes[image * self.length + slope + usize::from(shift)];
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

    /// Images of one prime, as weights by slope, and a shift for each.
    struct Sum<'a, const W: usize>(&'a [Vec<u16>], &'a [u16]);

    impl<const W: usize> Kernel for Sum<'_, W> {
        type Output = u32;

        #[inline(always)]
        fn run<S: Simd>(self, simd: S) -> u32 {
            let Self(weights, shifts) = self;
            let prime = weights[0].len();
            let mut room = vec![CacheLine([Bytes::splat(7); 2]); 999];
            let mut images = Images::<W>::new(&mut room, weights.len(), prime as u16);
            let mut marks = Vec::new();
            for (image, weights) in (0..).zip(weights) {
                marks.extend((0..).zip(weights).map(|(s, &w)| images.mark(image, w).at(s)));
            }
            images.draw(simd, &marks, 0);
            let at = |b: usize, slope: usize| weights[b][(slope + usize::from(shifts[b])) % prime];
            let excess =
                |s| (0..weights.len()).map(|b| u32::from(at(b, s).saturating_sub(FULL))).sum();
            images.sum_of_squares(simd, shifts, excess)
        }
    }

    /// Five images with their shifts. Most weights are zero, and some fill a byte.
    fn any_images() -> impl Strategy<Value = Vec<(Vec<u16>, u16)>> {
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
        fn shifted_images_add_up_exactly_where_bytes_fill(images in any_images()) {
            let prime = images[0].0.len();
            let blank = (vec![0; prime], 0);
            let (weights, shifts): (Vec<_>, Vec<_>) = [blank].into_iter().chain(images).unzip();
            let at = |b: usize, slope: usize| u32::from(weights[b][(slope + usize::from(shifts[b])) % prime]);
            let plain: u32 = (0..prime).map(|slope| (0..6).map(|b| at(b, slope)).sum::<u32>().pow(2)).sum();
            for isa in Isa::available() {
                prop_assert_eq!(isa.run(Sum::<2>(&weights, &shifts)), plain);
                prop_assert_eq!(isa.run(Sum::<REGISTERS>(&weights, &shifts)), plain);
            }
        }
    }
}
