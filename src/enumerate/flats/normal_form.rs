//! Normal forms of sixteen flats at once, one in each lane. See docs/method.md, "Merging".
//!
//! The key of a flat is its scaled projector P′, with the columns ordered and signed by invariants. Colours, which are
//! refined as for a graph, only choose that symmetry: a poor choice keeps a flat twice, and can never merge two.
//! No lane depends on another. Inner loops run over all twelve columns, so that they unroll; the unused ones stay zero.

use super::cube::{COLUMNS, Cube};
use super::flat::{Projection, Symmetry, Vector};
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
        parent: &Projection,
        points: &Vector<Batch>,
        determinants: Lanes<i32, LANES>,
    ) {
        let m = cube.columns().min(COLUMNS);
        self.project(m, parent, points, determinants);
        self.normalise(m, true, determinants.map(|d| d as i16));
    }

    /// Relatives of one flat, whose D is under 2^15: each lane has its own r₀ and c₀.
    ///
    /// The signs of r₀ go into P, after which no column may be negated. The diagonal of P is not negative, so
    /// complementing its entry at c₀ marks that column in the key.
    #[inline(always)]
    pub fn of_zero_one_flats(
        &mut self,
        cube: Cube,
        flat: &Projection,
        rows: Batch,
        columns: Batch,
    ) {
        let m = cube.columns().min(COLUMNS);
        let is_plus = |j: usize| (rows & Batch::splat(1 << j)).equals(Batch::splat(0));
        for i in 0..m {
            for j in 0..i {
                let flip = is_plus(i) ^ is_plus(j);
                self.set_entry(i, j, (Batch::splat(flat.projector[i][j] as i16) ^ flip) - flip);
            }
            let mark = columns.equals(Batch::splat(i as i16));
            self.projector[i][i] = Batch::splat(flat.projector[i][i] as i16) ^ mark;
        }
        self.normalise(m, false, Batch::splat(flat.determinant as i16));
    }

    #[inline(always)]
    fn set_entry(&mut self, i: usize, j: usize, entry: Batch) {
        self.projector[i][j] = entry;
        self.projector[j][i] = entry;
    }

    /// Chooses each lane's symmetry, which negates columns only if `signed`, and arranges its key.
    #[inline(always)]
    fn normalise(&mut self, m: usize, signed: bool, determinants: Batch) {
        self.colour(m, signed, determinants);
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
        self.negated = if signed { self.signs(m) } else { Batch::splat(0) };
        self.arrange(m);
    }

    /// P′ = (D′·P − u·uᵀ) / D modulo 2^16. D is under 2^16, so dividing out its twos leaves 16 of the 32 bits.
    #[inline(always)]
    fn project(
        &mut self,
        m: usize,
        parent: &Projection,
        points: &Vector<Batch>,
        determinants: Lanes<i32, LANES>,
    ) {
        let twos = parent.determinant.trailing_zeros() % 16;
        let inverse = Lanes::splat(odd_inverse(parent.determinant >> twos) as i32);
        let mut u = [Lanes::<i32, LANES>::splat(0); COLUMNS];
        for (point, dual) in points.iter().zip(&parent.dual) {
            for j in 0..m {
                u[j] += point.map(i32::from) * Lanes::splat(dual[j]);
            }
        }
        let scale = determinants * inverse;
        for i in 0..m {
            let scaled = u[i] * inverse;
            for (j, &other) in u[..=i].iter().enumerate() {
                let entry = (scale * Lanes::splat(parent.projector[i][j]) - scaled * other)
                    .map(|x| (x >> twos) as i16);
                self.set_entry(i, j, entry);
            }
        }
    }

    /// Colours by the diagonal. Twins, which a swap of the two exchanges, are numbered at once: any order will do.
    #[inline(always)]
    fn colour(&mut self, m: usize, signed: bool, determinants: Batch) {
        for i in 0..m {
            let diagonal = self.projector[i][i];
            let mut twins = Batch::splat(0);
            for j in 0..i {
                let entry = self.projector[i][j];
                let invariant = if signed { entry.map(i16::wrapping_abs) } else { entry };
                // Columns are twins if their difference, or with signs their sum, is in the flat or orthogonal to it.
                let span = if signed { diagonal + invariant } else { diagonal - invariant };
                twins += diagonal.equals(self.projector[j][j])
                    & (invariant.equals(diagonal) | span.equals(determinants));
                let edge = mix(invariant);
                self.edges[i][j] = edge;
                self.edges[j][i] = edge;
            }
            self.edges[i][i] = Batch::splat(0x1F35);
            self.colours[i] = mix(mix(diagonal) + twins);
        }
    }

    /// In the `active` lanes, mixes each colour with those of the other columns.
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
        let mut least = Batch::splat(i16::MAX);
        let mut tied = Batch::splat(0);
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
            let mut place = Batch::splat(0);
            let mut bit = Batch::splat(1);
            for other in colours {
                let earlier = other.less(colours[i]);
                place = place - earlier;
                bit += bit & earlier;
            }
            self.places[i] = place;
            self.bits[i] = bit;
        }
    }

    /// The places to negate so that P′ is positive along a spanning forest, grown from the lowest place.
    #[inline(always)]
    fn signs(&self, m: usize) -> Batch {
        let zero = Batch::splat(0);
        let mut linked = [zero; COLUMNS];
        let mut negative = [zero; COLUMNS];
        let mut unreached = zero;
        for i in 0..m {
            let mut links = zero;
            let mut negatives = zero;
            for j in 0..COLUMNS {
                links = links | (!self.projector[i][j].equals(zero) & self.bits[j]);
                negatives = negatives | (self.projector[i][j].less(zero) & self.bits[j]);
            }
            linked[i] = links;
            negative[i] = negatives;
            unreached = unreached | (links & !self.bits[i]);
        }
        let mut frontier = zero;
        let mut negated = zero;
        while unreached.any() {
            let candidates = frontier.equals(zero).select(unreached, frontier);
            let current = candidates & (zero - candidates);
            let mut links = zero;
            let mut negatives = zero;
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
        let mut next = 0;
        let mut hashes = [zero; 2];
        for i in 0..m {
            let kept = (self.negated & self.bits[i]).equals(zero);
            for j in 0..=i {
                let flip = kept ^ (self.negated & self.bits[j]).equals(zero);
                let high = self.places[i].zip(self.places[j], i16::max);
                let low = self.places[i].zip(self.places[j], i16::min);
                let entry = (self.projector[i][j] ^ flip) - flip;
                let position = (high * high + high).map(|twice| twice >> 1) + low;
                self.entries[next] = entry;
                self.positions[next] = position;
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
                let high = place.zip(other, i16::max);
                let low = place.zip(other, i16::min);
                *number = (high * high - high).map(|twice| twice >> 1) + low;
            }
        }
    }

    /// The entry of one lane's P′ at (j, j), in the columns that the flat came with.
    #[inline(always)]
    pub fn diagonal(&self, lane: usize, j: usize) -> u16 {
        self.projector[j][j].0[lane] as u16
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
