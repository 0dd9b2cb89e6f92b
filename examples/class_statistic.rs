//! A statistic of your own, exactly: the fullest line of a strongly non-singular 6×6 matrix.
//!
//! A statistic that permutations and transposition leave alone needs one evaluation for each class, here 33,091 in
//! place of 2.2 billion. Run it with `cargo run --release --example class_statistic`.

use pivotless::BigRational;
use pivotless::matrix::BitMatrix;

/// The most ones in any row or column.
fn fullest_line(matrix: &BitMatrix) -> u32 {
    let transposed = matrix.transposed();
    let lines = matrix.rows().iter().chain(transposed.rows());
    lines.map(|line| line.count_ones()).max().unwrap_or(0)
}

fn main() -> pivotless::Result<()> {
    let list = pivotless::classes(6)?;
    let mut sum = 0;
    println!("fullest line  classes      matrices");
    for (ones, share) in list.distribution(|class| fullest_line(&class.matrix())) {
        println!("{ones:>12}  {:>7}  {:>12}", share.classes, share.matrices);
        sum += u64::from(ones) * share.matrices;
    }
    println!("mean {}", BigRational::new(sum.into(), list.total().into()));
    Ok(())
}
