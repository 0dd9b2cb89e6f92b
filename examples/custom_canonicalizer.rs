//! A canonicalizer of your own, checked against the native one and then used to list classes.
//!
//! It tries every rearrangement, so it suits only small sizes. Run it with
//! `cargo run --release --example custom_canonicalizer`.

use itertools::{Itertools, iproduct};
use pivotless::canon::{Canonical, Canonicalizer, Native};
use pivotless::enumerate::classes::{ClassList, Crosscheck};
use pivotless::matrix::{BitMatrix, Labelling};
use pivotless::simd::Isa;
use pivotless::{Monitor, Result};
use std::sync::Arc;

struct Exhaustive;

impl Canonicalizer for Exhaustive {
    fn name(&self) -> &str {
        "exhaustive"
    }

    fn version(&self) -> &str {
        "1"
    }

    fn max_size(&self) -> usize {
        4
    }

    fn canonicalize(&self, matrices: &[BitMatrix], answers: &mut Vec<Canonical>) -> Result<()> {
        for matrix in matrices {
            let orders: Vec<_> = (0..matrix.size() as u8).permutations(matrix.size()).collect();
            let mut images = Vec::new();
            for (rows, columns, transposes) in iproduct!(&orders, &orders, [false, true]) {
                let labelling = Labelling::new(rows, columns, transposes)?;
                images.push((labelling.apply(matrix)?, labelling));
            }
            // Each member of the class is reached once for each automorphism.
            let least = images.into_iter().min_set_by_key(|&(image, _)| image);
            answers.push(Canonical::new(matrix, least[0].1, least.len() as u128)?);
        }
        Ok(())
    }
}

fn main() -> Result<()> {
    let isa = Isa::from_env()?;
    let monitor = Monitor::new();
    let backends: [Arc<dyn Canonicalizer>; 2] = [Arc::new(Native::new(isa)), Arc::new(Exhaustive)];
    match Crosscheck::run(3, &backends, 1, isa, &monitor)?.disagreement {
        None => println!("the backends agree"),
        Some(found) => println!("{}: {:?}", found.reason, found.witness),
    }
    for class in ClassList::new(3, &Exhaustive, isa, &monitor)?.rows() {
        println!("{} has {} strongly non-singular members", class.matrix(), class.count());
    }
    Ok(())
}
