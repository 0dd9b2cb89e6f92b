//! The size of the matrices, which may be given as N or as `-n N`.

#[derive(clap::Args)]
#[group(required = true, multiple = false)]
pub struct Size {
    /// The size of the matrices
    #[arg(id = "size", value_name = "N")]
    positional: Option<usize>,
    /// The same as N
    #[arg(short = 'n', long = "n", value_name = "N")]
    flag: Option<usize>,
}

impl Size {
    pub fn get(&self) -> usize {
        // clap has made sure that exactly one is there.
        self.positional.or(self.flag).unwrap_or_default()
    }
}
