//! Normal forms of sixteen flats at once, one in each lane.
//!
//! The key of a flat is its scaled projector P′, with columns ordered and signed by invariants. The colours only
//! choose that symmetry: a poor choice keeps a flat twice, and can never merge two. No lane depends on another.
//! Inner loops run over all twelve columns, so that they unroll; the unused ones stay zero.

use super::cube::{COLUMNS, Cube};
use super::flat::{Gram, Symmetry, Vector};
use super::inverse::odd_inverse;
use crate::simd::Lanes;
use std::hash::BuildHasher;

/// Flats are worked on side by side, one in each lane.
pub(super) const LANES: usize = 16;
pub(super) type Batch = Lanes<i16, LANES>;

/// The entries of the upper triangle of P′.
const TRIANGLE: usize = COLUMNS * (COLUMNS + 1) / 2;

/// Up to this D′, sixteen bits hold P′ exactly: its diagonal lies in [0, D′], and the rest within ±D′/2.
pub(super) const LARGEST_KEYED_DETERMINANT: u32 = u16::MAX as u32;

/// Room for a key, in which any byte is the position of an entry.
pub(super) type Key = [u64; 64];

/// The words of a key.
pub(super) fn key_length(cube: Cube) -> usize {
    (cube.columns() * (cube.columns() + 1) / 2).div_ceil(4)
}

#[derive(Clone, Copy, bytemuck::Zeroable)]
#[repr(align(64))]
pub(super) struct NormalForms {
    projector: [Vector<Batch>; COLUMNS],
    /// A hash of each entry of the projector that the symmetries keep.
    edges: [Vector<Batch>; COLUMNS],
    colours: Vector<Batch>,
    places: Vector<Batch>,
    /// 2^place.
    pub bits: Vector<Batch>,
    negated: Batch,
    entries: [Batch; TRIANGLE],
    positions: [Batch; TRIANGLE],
    /// Two 16-bit hashes of the key.
    hashes: [Batch; 2],
}

#[inline(always)]
fn mix(value: Batch) -> Batch {
    let spread = (value + Batch::splat(0x3C6F)) * Batch::splat(0x5BD1);
    (spread ^ spread.map(|x| (x as u16 >> 7) as i16)) * Batch::splat(0x2C1B)
}

impl NormalForms {
    /// The children of one parent: `points[a]` is coordinate a of each lane's primitive point, and `determinants` its D′.
    #[inline(always)]
    pub fn of_children(
        &mut self,
        cube: Cube,
        (gram, projector): (&Gram, &[Vector<i32>; COLUMNS]),
        points: &Vector<Batch>,
        determinants: Lanes<i32, LANES>,
    ) {
        let m = cube.columns().min(COLUMNS);
        self.project(m, gram, projector, points, determinants);
        self.normalise(cube, determinants.map(|d| d as i16));
    }

    /// Any flats of codimension 3 whose D has a key. Nothing is divided, so wrapping is exact.
    #[inline(always)]
    pub fn of_kernels(&mut self, cube: Cube, kernel: &[Vector<Batch>; 3]) {
        let (m, zero) = (cube.columns().min(COLUMNS), Batch::splat(0));
        let (mut gram, mut dual, mut determinants) = ([[zero; 3]; 3], [[zero; COLUMNS]; 3], zero);
        for a in 0..3 {
            for b in 0..3 {
                (0..m).for_each(|j| gram[a][b] += kernel[a][j] * kernel[b][j]);
            }
        }
        for (a, dual) in dual.iter_mut().enumerate() {
            determinants = zero;
            for b in 0..3 {
                let g = |i: usize, j: usize| gram[(a + i) % 3][(b + j) % 3];
                let cofactor = g(1, 1) * g(2, 2) - g(1, 2) * g(2, 1);
                determinants += cofactor * g(0, 0);
                (0..m).for_each(|j| dual[j] += cofactor * kernel[b][j]);
            }
        }
        let entry =
            |i: usize, j: usize| (0..3).fold(zero, |sum, a| sum + kernel[a][i] * dual[a][j]);
        for i in 0..m {
            for j in 0..=i {
                let entry = entry(i, j);
                (self.projector[i][j], self.projector[j][i]) = (entry, entry);
            }
        }
        self.normalise(cube, determinants);
    }

    #[inline(always)]
    fn normalise(&mut self, cube: Cube, determinants: Batch) {
        let m = cube.columns().min(COLUMNS);
        self.colour(m, cube.signed(), determinants);
        self.refine(m, Batch::splat(-1));
        self.refine(m, Batch::splat(-1));
        let mut tied = self.single_out(m);
        for _ in 0..m {
            if !tied.any() {
                break;
            }
            self.refine(m, tied);
            tied = self.single_out(m);
        }
        self.order(m, tied);
        self.negated = if cube.signed() { self.signs(m) } else { Batch::splat(0) };
        self.arrange(m);
    }

    /// P′ = (D′·P − u·uᵀ) / D modulo 2^16. D is under 2^16, so dividing out its twos leaves 16 of the 32 bits.
    #[inline(always)]
    fn project(
        &mut self,
        m: usize,
        gram: &Gram,
        projector: &[Vector<i32>; COLUMNS],
        points: &Vector<Batch>,
        determinants: Lanes<i32, LANES>,
    ) {
        let twos = gram.determinant.trailing_zeros() % 16;
        let inverse = Lanes::splat(odd_inverse(gram.determinant >> twos) as i32);
        let mut u = [Lanes::<i32, LANES>::splat(0); COLUMNS];
        for (point, dual) in points.iter().zip(&gram.dual) {
            for j in 0..m {
                u[j] += point.map(i32::from) * Lanes::splat(dual[j]);
            }
        }
        let scale = determinants * inverse;
        for i in 0..m {
            let scaled = u[i] * inverse;
            for j in 0..=i {
                let entry = (scale * Lanes::splat(projector[i][j]) - scaled * u[j])
                    .map(|x| (x >> twos) as i16);
                (self.projector[i][j], self.projector[j][i]) = (entry, entry);
            }
        }
    }

    /// Colours by the diagonal. Twins, which a swap of the two exchanges, are numbered at once: any order will do.
    #[inline(always)]
    fn colour(&mut self, m: usize, signed: bool, determinants: Batch) {
        for i in 0..m {
            let (diagonal, mut twins) = (self.projector[i][i], Batch::splat(0));
            for j in 0..i {
                let entry = self.projector[i][j];
                let (inside, across) = if signed {
                    let size = entry.map(i16::wrapping_abs);
                    (size, diagonal + size)
                } else {
                    (entry, diagonal - entry)
                };
                twins += diagonal.equals(self.projector[j][j])
                    & (inside.equals(diagonal) | across.equals(determinants));
                let edge = mix(inside);
                (self.edges[i][j], self.edges[j][i]) = (edge, edge);
            }
            self.edges[i][i] = Batch::splat(0x1F35);
            self.colours[i] = mix(mix(diagonal) + twins);
        }
    }

    #[inline(always)]
    fn refine(&mut self, m: usize, active: Batch) {
        let old = self.colours;
        for i in 0..m {
            let mut sum = Batch::splat(0);
            for (&edge, &colour) in self.edges[i].iter().zip(&old) {
                sum += edge * colour;
            }
            self.colours[i] = active.select(mix(sum), old[i]);
        }
    }

    /// Recolours the first column of the least colour that is shared, and returns the lanes that had one.
    #[inline(always)]
    fn single_out(&mut self, m: usize) -> Batch {
        let (mut least, mut tied) = (Batch::splat(i16::MAX), Batch::splat(0));
        for i in 1..m {
            let mut shared = Batch::splat(0);
            for j in 0..i {
                shared = shared | self.colours[i].equals(self.colours[j]);
            }
            least = shared.select(least.zip(self.colours[i], i16::min), least);
            tied = tied | shared;
        }
        let mut pending = tied;
        for colour in &mut self.colours[..m] {
            let hit = pending & colour.equals(least);
            *colour += hit & Batch::splat(0x4D2B);
            pending = pending & !hit;
        }
        tied
    }

    /// Lanes that are still `tied` keep their order, so that the places are always a permutation.
    #[inline(always)]
    fn order(&mut self, m: usize, tied: Batch) {
        let mut colours = [Batch::splat(i16::MAX); COLUMNS];
        for (i, colour) in colours[..m].iter_mut().enumerate() {
            *colour = tied.select(Batch::splat(i as i16), self.colours[i]);
        }
        for i in 0..m {
            let (mut place, mut bit) = (Batch::splat(0), Batch::splat(1));
            for other in colours {
                let earlier = other.less(colours[i]);
                place = place - earlier;
                bit += bit & earlier;
            }
            (self.places[i], self.bits[i]) = (place, bit);
        }
    }

    /// The places to negate so that P′ is positive along a spanning forest, grown from the lowest place.
    #[inline(always)]
    fn signs(&self, m: usize) -> Batch {
        let zero = Batch::splat(0);
        let (mut linked, mut negative) = ([zero; COLUMNS], [zero; COLUMNS]);
        let mut unreached = zero;
        for i in 0..m {
            let (mut links, mut negatives) = (zero, zero);
            for j in 0..COLUMNS {
                links = links | (!self.projector[i][j].equals(zero) & self.bits[j]);
                negatives = negatives | (self.projector[i][j].less(zero) & self.bits[j]);
            }
            (linked[i], negative[i]) = (links, negatives);
            unreached = unreached | (links & !self.bits[i]);
        }
        let (mut frontier, mut negated) = (zero, zero);
        while unreached.any() {
            let candidates = frontier.equals(zero).select(unreached, frontier);
            let current = candidates & (zero - candidates);
            let (mut links, mut negatives) = (zero, zero);
            for i in 0..COLUMNS {
                let here = self.bits[i].equals(current);
                links = links | (here & linked[i]);
                negatives = negatives | (here & negative[i]);
            }
            let new = links & unreached & !current;
            negated = negated | (new & (negatives ^ !(negated & current).equals(zero)));
            frontier = (frontier | new) & !current;
            unreached = unreached & !(new | current);
        }
        negated
    }

    /// Signs each entry of the triangle, and finds its position in the key.
    #[inline(always)]
    fn arrange(&mut self, m: usize) {
        let zero = Batch::splat(0);
        let (mut next, mut hashes) = (0, [zero; 2]);
        for i in 0..m {
            let kept = (self.negated & self.bits[i]).equals(zero);
            for j in 0..=i {
                let flip = kept ^ (self.negated & self.bits[j]).equals(zero);
                let (high, low) = (
                    self.places[i].zip(self.places[j], i16::max),
                    self.places[i].zip(self.places[j], i16::min),
                );
                let entry = (self.projector[i][j] ^ flip) - flip;
                let position = (high * high + high).map(|twice| twice >> 1) + low;
                (self.entries[next], self.positions[next]) = (entry, position);
                next += 1;
                let mixed = mix(entry * Batch::splat(0x0125) + position);
                hashes = [hashes[0] + mixed, hashes[1] + mix(mixed + entry)];
            }
        }
        self.hashes = hashes;
    }

    /// Writes the number of the image of each pair of columns.
    #[inline(always)]
    pub fn number_pairs(&self, cube: Cube, numbers: &mut [Batch]) {
        let mut numbers = numbers.iter_mut();
        for (i, &place) in self.places.iter().enumerate().take(cube.columns()) {
            for (&other, number) in self.places[..i].iter().zip(&mut numbers) {
                let (high, low) = (place.zip(other, i16::max), place.zip(other, i16::min));
                *number = (high * high - high).map(|twice| twice >> 1) + low;
            }
        }
    }

    /// A hash of one lane's key. It only finds candidates, whose keys are then compared whole.
    #[inline(always)]
    pub fn hash(&self, lane: usize) -> u64 {
        let [low, high] = self.hashes.map(|hash| u32::from(hash.0[lane] as u16));
        foldhash::quality::FixedState::default().hash_one(high << 16 | low)
    }

    /// Writes one lane's key over the start of `key`.
    #[inline(always)]
    pub fn key(&self, cube: Cube, lane: usize, key: &mut Key) {
        let key: &mut [i16; 256] = bytemuck::cast_mut(key);
        let length = cube.columns() * (cube.columns() + 1) / 2;
        for (entry, position) in self.entries[..length].iter().zip(&self.positions) {
            key[usize::from(position.0[lane] as u8)] = entry.0[lane];
        }
    }

    #[inline(always)]
    pub fn symmetry(&self, lane: usize) -> Symmetry {
        Symmetry {
            place: Lanes::from_fn(|j| self.places[j].0[lane] as u8).0,
            negated: self.negated.0[lane] as u16,
        }
    }
}
