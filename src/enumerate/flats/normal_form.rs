//! The kernel that finds normal forms, so that symmetric flats can be merged. It works on a batch of sixteen flats, one
//! in each SIMD lane.
//!
//! The input is a parent with the points of sixteen children, or one ±1 flat with sixteen of its 0/1 flats. For each
//! lane, the output is a symmetry (a permutation of the columns, with signs), the key of the flat under that symmetry,
//! and a hash of the key. The key is one triangle of the symmetric matrix P′, which is D′ times the orthogonal
//! projector that kills the flat.
//!
//! The idea is to treat P′ as a graph whose vertices are the columns, and to order them by colour refinement:
//!
//! 1. Each column gets a colour, which is a 16-bit hash of its diagonal entry.
//! 2. Each colour is mixed with the colours of the other columns and with the entries that join them to it.
//! 3. While two columns share a colour, one of them gets a new colour, and step 2 is repeated.
//! 4. The columns are sorted by colour, and negated so that P′ is positive along a spanning forest.
//!
//! The count is right whatever the colours are. They only choose a symmetry, and the key is the exact P′ under that
//! symmetry, which determines the flat. So a poor choice can keep one flat twice, but cannot merge different flats.
//!
//! It is fast because it never backtracks, and because all lanes do the same steps: masks take the place of branches,
//! and no lane depends on another. The loops over all twelve possible columns unroll, and the unused columns stay zero.
//! With m columns, each step takes O(m²) SIMD operations, and step 3 is repeated at most m times. See docs/method.md,
//! "Merging".

use super::cube::{COLUMNS, Cube};
use super::flat::{Projection, Symmetry, Vector};
use super::inverse::odd_inverse;
use crate::simd::Lanes;
use std::hash::BuildHasher;

/// The number of flats in a batch.
pub(super) const LANES: usize = 16;
/// One 16-bit value for each flat of a batch. As a mask, it has −1 in the lanes that are true and 0 in the others.
pub(super) type Batch = Lanes<i16, LANES>;

/// The largest number of entries in one triangle of P′, with its diagonal.
const TRIANGLE: usize = COLUMNS * (COLUMNS + 1) / 2;

/// The largest D′ for which 16 bits hold P′ exactly. The diagonal of P′ lies in [0, D′], and its other entries lie
/// within ±D′/2.
pub(super) const LARGEST_KEYED_DETERMINANT: u32 = u16::MAX as u32;

/// A buffer for a key. It holds 256 entries of 16 bits, so that indexing it by a byte needs no bounds check.
pub(super) type Key = [u64; 64];

/// The number of 64-bit words in a key.
pub(super) fn key_length(cube: Cube) -> usize {
    (cube.columns() * (cube.columns() + 1) / 2).div_ceil(4)
}

/// The workspace and the results for one batch. Arrays are indexed by the columns in their original order.
#[derive(Clone, Copy, bytemuck::Zeroable)]
#[repr(align(64))]
pub(super) struct NormalForms {
    /// P′, modulo 2^16.
    projector: [Vector<Batch>; COLUMNS],
    /// A hash of each entry of P′. It ignores the entry's sign if columns may be negated.
    edges: [Vector<Batch>; COLUMNS],
    colours: Vector<Batch>,
    /// The position of each column in the normal form.
    places: Vector<Batch>,
    /// 2^place for each column, from which sets of places are built as bit masks.
    pub bits: Vector<Batch>,
    /// The set of places whose columns are negated.
    negated: Batch,
    /// The entries of the triangle, with the chosen signs applied.
    entries: [Batch; TRIANGLE],
    /// The position in the key of each of `entries`.
    positions: [Batch; TRIANGLE],
    /// Two 16-bit hashes of the key.
    hashes: [Batch; 2],
}

/// A 16-bit hash of each lane.
#[inline(always)]
fn mix(value: Batch) -> Batch {
    let spread = (value + Batch::splat(0x3C6F)) * Batch::splat(0x5BD1);
    (spread ^ spread.map(|x| (x as u16 >> 7) as i16)) * Batch::splat(0x2C1B)
}

impl NormalForms {
    /// Finds the normal forms of children of one parent. `points[a]` holds coordinate a of each child's primitive
    /// point, and `determinants` holds each child's D′.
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

    /// Finds the normal forms of 0/1 flats of one ±1 flat, whose D must be under 2^15. `rows` holds each lane's r₀, and
    /// `columns` its c₀.
    ///
    /// The rows and columns of P are multiplied by the signs of r₀, and after that no column may be negated. The
    /// diagonal of P is never negative, so complementing the bits of its entry at c₀ marks that column in the key.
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
        let mut tied = self.individualise(m);
        for _ in 0..m {
            if !tied.any() {
                break;
            }
            self.refine(m, tied);
            tied = self.individualise(m);
        }
        self.order(m, tied);
        self.negated = if signed { self.signs(m) } else { Batch::splat(0) };
        self.arrange(m);
    }

    /// Computes each child's P′ = (D′·P − u·uᵀ) / D modulo 2^16, where u = Kᵀ·adj(G)·p for the child's point p.
    ///
    /// The division is exact. It is done as a multiplication by the inverse of D's odd part modulo 2^32, and then a
    /// shift. D is under 2^16, so at least 16 correct bits remain after the shift.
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

    /// Gives each column its first colour, from its diagonal entry, and fills `edges`.
    ///
    /// Two columns are twins if swapping them leaves the flat as it is. Any order of twins gives the same key, so they
    /// get different colours at once, by the number of twins that come before each.
    #[inline(always)]
    fn colour(&mut self, m: usize, signed: bool, determinants: Batch) {
        for i in 0..m {
            let diagonal = self.projector[i][i];
            let mut twins = Batch::splat(0);
            for j in 0..i {
                let entry = self.projector[i][j];
                let invariant = if signed { entry.map(i16::wrapping_abs) } else { entry };
                // Columns i and j are twins if the difference of their unit vectors lies in the flat or is orthogonal
                // to it. If columns may be negated, the same goes for the sum.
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

    /// Breaks one tie in each lane: finds the least colour that several columns share, and gives the first of those
    /// columns a new colour. Returns the mask of the lanes that had a tie.
    #[inline(always)]
    fn individualise(&mut self, m: usize) -> Batch {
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

    /// Sets each column's place to the number of columns with a smaller colour.
    ///
    /// The places are always a permutation of 0..m, and the `unsafe` indexing of the pushes relies on that. A lane that
    /// is not `tied` has m different colours. A lane that is still `tied` takes its column numbers as colours. The
    /// unused columns have the colour `i16::MAX`, which is smaller than no other.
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

    /// Returns the set of places to negate, so that P′ is positive along a spanning forest of its non-zero entries.
    /// Each tree is grown from the lowest place that has not been reached.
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

    /// Applies the chosen signs to each entry of the triangle, finds its position in the key, and hashes the key. The
    /// hashes are sums, so they do not depend on the order in which the entries are visited.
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

    /// For each pair of columns, writes the number of the pair of places that it moves to. The pair j < i has the
    /// number i·(i − 1)/2 + j. The places are a permutation (see [`Self::order`]), so these numbers are one too.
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

    /// The entry of one lane's P′ at (j, j), where j is a column in the original order.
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

    /// The symmetry that takes one lane's flat to its normal form. Its first m places are a permutation of 0..m.
    #[inline(always)]
    pub fn symmetry(&self, lane: usize) -> Symmetry {
        Symmetry {
            place: Lanes::from_fn(|j| self.places[j].0[lane] as u8).0,
            negated: self.negated.0[lane] as u16,
        }
    }
}
