//! Counts the strongly non-singular 7×7 0/1 matrices by their number of ones.

use pivotless::run::Task;
use pivotless::simd::Isa;

fn main() -> pivotless::Result<()> {
    let count = Task::by_ones(7)?.count(Isa::from_env()?)?;
    let matrices = count.strongly_nonsingular();
    for (ones, matrices) in matrices.by_ones.iter().flatten() {
        println!("{ones:>2} ones: {matrices}");
    }
    println!("N_7 = {}", matrices.total);
    count.checks().iter().for_each(|check| println!("checked: {check}"));
    Ok(())
}
