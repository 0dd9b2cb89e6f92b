//! What the `dtype` of NumPy or PyTorch does to the entries that were typed.

use crate::number::parse::quoted;
use crate::read::{Entry, Refusal, Result};
use crate::{BigInt, BigRational};
use num_traits::{Signed, ToPrimitive, Zero};

#[derive(Clone, Copy)]
pub(super) struct Dtype<'a> {
    pub name: &'a str,
    kind: Kind,
}

#[derive(Clone, Copy)]
enum Kind {
    /// The entries mean what they would without a dtype.
    Unchanged,
    Bool,
    Integer {
        is_signed: bool,
        bits: u64,
    },
    Single,
    Half,
}

impl<'a> Dtype<'a> {
    /// The dtype of this name, such as `int`, `np.uint8` or `<f4`.
    pub fn named(name: &'a str) -> Option<Self> {
        let word =
            name.rsplit('.').next()?.trim_start_matches(['<', '>', '|']).trim_end_matches('_');
        let stem = word.trim_end_matches(|c: char| c.is_ascii_digit());
        let size = word[stem.len()..].parse::<u8>().ok().map(u64::from);
        // A single letter is followed by bytes, and a word by bits.
        let bits = size.map(|size| if stem.len() == 1 { 8 * size } else { size });
        let kind = match (stem, bits) {
            ("bool" | "?", None) => Kind::Bool,
            ("int" | "long" | "intp", None) => Kind::Integer { is_signed: true, bits: 64 },
            ("uint", None) => Kind::Integer { is_signed: false, bits: 64 },
            ("int" | "i", Some(bits @ 8..)) => Kind::Integer { is_signed: true, bits },
            ("uint" | "u", Some(bits)) => Kind::Integer { is_signed: false, bits },
            ("float" | "f", Some(16)) | ("half", None) => Kind::Half,
            ("float" | "f", Some(32)) | ("single" | "f", None) => Kind::Single,
            ("float" | "f" | "double" | "d" | "longdouble" | "complex", _) => Kind::Unchanged,
            ("object" | "O" | "Fraction" | "None" | "str" | "U", _) => Kind::Unchanged,
            _ => return None,
        };
        Some(Self { name, kind })
    }

    /// What the array holds in place of `typed`.
    pub fn cast(self, typed: &BigRational) -> Result<BigRational> {
        let misfit = || {
            let typed = quoted(&typed.to_string());
            Refusal::new(format!("{typed} does not fit the dtype {}", quoted(self.name)))
        };
        let double = || typed.to_f64().filter(|x| x.is_finite()).ok_or_else(misfit);
        match self.kind {
            Kind::Unchanged => Ok(typed.clone()),
            Kind::Bool => Ok(BigInt::from(!typed.is_zero()).into()),
            Kind::Integer { is_signed, bits } => {
                // Python rounds a decimal to a double before NumPy cuts it.
                let cut = if typed.is_integer() {
                    Some(typed.clone())
                } else {
                    BigRational::from_float(double()?.trunc())
                };
                cut.filter(|cut| fits(cut.numer(), is_signed, bits)).ok_or_else(misfit)
            }
            Kind::Single => Entry::Single(double()? as f32).exact().map_err(|_| misfit()),
            // Half precision is not imitated. Entries as short as those that NumPy prints stay as they are.
            Kind::Half => {
                let double = double()?;
                let is_short =
                    format!("{double:.3e}").parse() == Ok(double) && double.abs() <= 2048.0;
                if is_short { Ok(typed.clone()) } else { Err(misfit()) }
            }
        }
    }
}

fn fits(integer: &BigInt, is_signed: bool, bits: u64) -> bool {
    match (is_signed, integer.is_negative()) {
        (true, true) => (integer + 1u8).bits() < bits,
        (true, false) => integer.bits() < bits,
        (false, is_negative) => !is_negative && integer.bits() <= bits,
    }
}
