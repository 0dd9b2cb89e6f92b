//! Counts the strongly non-singular 7×7 0/1 matrices, in all and by their number of ones.

fn main() -> pivotless::Result<()> {
    println!("N_7 = {}", pivotless::count(7)?);
    for (ones, matrices) in pivotless::count_by_ones(7)? {
        println!("{ones:>2} ones: {matrices}");
    }
    Ok(())
}
