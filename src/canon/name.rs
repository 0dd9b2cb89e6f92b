//! Names of classes that can be cited.
//!
//! A name spells out one member of its class, entry by entry, so two classes never share one. The member is the form
//! that version 1 of the native backend chooses, whichever backend found the class. See "Names" in docs/classes.md.

use super::canonicalizer::{Canonical, Canonicalizer};
use super::native::{Automorphisms, Native};
use crate::matrix::BitMatrix;
use crate::{Error, Result};
use arrayvec::ArrayString;
use std::fmt::{self, Write};
use std::str::FromStr;

/// Crockford's digits of base 32. They leave out i, l, o and u, which are easily misread.
const DIGITS: &[u8; 32] = b"0123456789abcdefghjkmnpqrstvwxyz";
const BITS_PER_DIGIT: usize = 5;

/// The name of a class, such as `c3-cx`. It is the same under every backend, and in every release.
///
/// ```
/// use pivotless::canon::ClassName;
///
/// let name = ClassName::of(&"011/101/110".parse()?);
/// assert_eq!(name.to_string(), "c3-cx");
/// assert_eq!("c3-cx".parse::<ClassName>()?.matrix().to_string(), "110/011/101");
/// # Ok::<(), pivotless::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ClassName {
    form: BitMatrix,
    part: Part,
}

/// Under permutations alone, a class falls into two halves unless some automorphism transposes.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Part {
    Whole,
    /// The reorderings of the form.
    Upright,
    /// The reorderings of its transpose.
    Transposed,
}

impl Part {
    fn suffix(self) -> &'static str {
        match self {
            Self::Whole => "",
            Self::Upright => "-a",
            Self::Transposed => "-t",
        }
    }
}

impl ClassName {
    /// The name of the class of `matrix`.
    pub fn of(matrix: &BitMatrix) -> Self {
        Self::whole(Native::default().answers(&[*matrix])[0].form())
    }

    /// The names of the classes of `matrices`. For small matrices this is much faster than one at a time.
    pub fn of_each(matrices: &[BitMatrix]) -> Vec<Self> {
        let answers = Native::default().answers(matrices);
        answers.iter().map(|answer| Self::whole(answer.form())).collect()
    }

    /// As [`Self::of_each`], for forms that `backend` chose. Those of the native backend need no second search.
    pub(crate) fn of_forms(forms: &[BitMatrix], backend: &dyn Canonicalizer) -> Vec<Self> {
        if Self::spells_forms_of(backend) {
            return forms.iter().copied().map(Self::whole).collect();
        }
        Self::of_each(forms)
    }

    /// Whether the forms of `backend` are the ones that names spell out.
    pub(crate) fn spells_forms_of(backend: &dyn Canonicalizer) -> bool {
        backend.name() == Native::NAME && backend.version() == Native::VERSION
    }

    /// The name of the class whose native form is `form`.
    fn whole(form: BitMatrix) -> Self {
        Self { form, part: Part::Whole }
    }

    /// The name of the class of a matrix, from the native answer for it. With `is_half`, it is that of the half which
    /// holds the matrix, and then no automorphism of it may transpose.
    pub(crate) fn of_answer(answer: &Canonical, is_half: bool) -> Self {
        let part = match is_half {
            false => Part::Whole,
            true if answer.labelling().transposes() => Part::Transposed,
            true => Part::Upright,
        };
        Self { form: answer.form(), part }
    }

    /// The member of the class that the name spells out.
    pub fn matrix(&self) -> BitMatrix {
        match self.part {
            Part::Whole | Part::Upright => self.form,
            Part::Transposed => self.form.transposed(),
        }
    }

    /// Whether `text` is meant as a name, rightly spelled or not: it is one word that starts with `c`, a size and `-`.
    pub fn resembles(text: &str) -> bool {
        let text = text.trim();
        let is_word = text.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'-');
        let size = text.strip_prefix(['c', 'C']).and_then(|rest| Some(rest.split_once('-')?.0));
        is_word && size.is_some_and(|size| size.parse::<usize>().is_ok())
    }

    /// Decodes a name, without the search that would show whether a class has it.
    pub(crate) fn spelled(text: &str) -> Result<Self> {
        let text = text.trim().to_ascii_lowercase();
        let refusal = |cause: String| Error::Input(format!("{text:?} is no class name: {cause}"));
        let (n, rest) = split_size(&text)
            .filter(|(n, _)| (1..=BitMatrix::MAX_SIZE).contains(n))
            .ok_or_else(|| refusal("it must start with c, a size up to 16, and -".into()))?;
        let (digits, part) = [Part::Upright, Part::Transposed]
            .into_iter()
            .find_map(|part| Some((rest.strip_suffix(part.suffix())?, part)))
            .unwrap_or((rest, Part::Whole));

        if let Some(stray) = digits.chars().find(|&digit| value_of(digit).is_none()) {
            return Err(refusal(format!("{stray:?} is not one of its digits")));
        }
        let expected = (n * n).div_ceil(BITS_PER_DIGIT);
        if digits.len() != expected {
            return Err(refusal(format!("size {n} takes {expected} digits, not {}", digits.len())));
        }
        // The rows are taken from the low end of the number, so the last comes first.
        let mut values = digits.chars().rev().filter_map(value_of);
        let mut rows = [0; BitMatrix::MAX_SIZE];
        let mut bits = 0;
        let mut bit_count = 0;
        for row in rows[..n].iter_mut().rev() {
            while bit_count < n {
                bits |= values.next().unwrap_or(0) << bit_count;
                bit_count += BITS_PER_DIGIT;
            }
            *row = mirrored(bits as u16, n);
            bits >>= n;
            bit_count -= n;
        }
        if bits != 0 {
            return Err(refusal("its first digit is too large".into()));
        }
        Ok(Self { form: BitMatrix::from_row_fn(n, |i| rows[i]), part })
    }
}

fn value_of(digit: char) -> Option<u32> {
    const VALUES: [Option<u8>; 128] = {
        let mut values = [None; 128];
        let mut value = 0;
        while value < DIGITS.len() {
            values[DIGITS[value] as usize] = Some(value as u8);
            value += 1;
        }
        values
    };
    VALUES.get(digit as usize)?.map(u32::from)
}

/// The low n bits of `row` in reverse order. A matrix has its first column in the lowest bit, and a name in the highest.
fn mirrored(row: u16, n: usize) -> u16 {
    row.reverse_bits() >> (BitMatrix::MAX_SIZE - n)
}

/// Splits `c7-…` into the size and what follows the hyphen.
fn split_size(text: &str) -> Option<(usize, &str)> {
    let (size, rest) = text.strip_prefix(['c', 'C'])?.split_once('-')?;
    let is_plain = size.starts_with(|first| matches!(first, '1'..='9'));
    Some((size.parse().ok().filter(|_| is_plain)?, rest))
}

impl FromStr for ClassName {
    type Err = Error;

    /// Most typing errors give a matrix that is not the canonical form of its class, and such a name is refused.
    fn from_str(text: &str) -> Result<Self> {
        let name = Self::spelled(text)?;
        let whole = Self::of(&name.form);
        if whole.form != name.form {
            return Err(Error::Input(format!("no class is named {name}; check its digits")));
        }
        if name.part != Part::Whole && Automorphisms::of(&name.form).transposing() {
            return Err(Error::Input(format!("no class is named {name}: {whole} has no halves")));
        }
        Ok(name)
    }
}

impl fmt::Display for ClassName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let n = self.form.size();
        let mut text = ArrayString::<64>::new();
        write!(text, "c{n}-")?;
        // The entries are the binary digits of one number, so only its first digit can be short.
        let mut bit_count = (n * n).next_multiple_of(BITS_PER_DIGIT) - n * n;
        let mut bits = 0;
        for &row in self.form.rows() {
            bits = bits << n | usize::from(mirrored(row, n));
            bit_count += n;
            while bit_count >= BITS_PER_DIGIT {
                bit_count -= BITS_PER_DIGIT;
                text.push(DIGITS[(bits >> bit_count) % DIGITS.len()].into());
            }
        }
        text.push_str(self.part.suffix());
        f.pad(&text)
    }
}

impl fmt::Debug for ClassName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl serde::Serialize for ClassName {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::matrix::arbitrary::{matrix_and_labelling, seeded};
    use proptest::prelude::*;

    /// People cite these names. If the native forms ever change, names must keep the search that gives these.
    #[test]
    fn names_stay_as_they_are() {
        for line in include_str!("fixtures/names.txt").lines() {
            let (matrix, name) = line.split_once(' ').unwrap();
            assert_eq!(ClassName::of(&matrix.parse().unwrap()).to_string(), name);
        }
    }

    #[test]
    fn a_bad_name_is_refused_with_its_cause() {
        for (text, cause) in [
            ("3-cx", "start with c"),
            ("c17-0", "up to 16"),
            ("c3-c", "2 digits, not 1"),
            ("c3-co", "'o'"),
            ("c3-é", "'é'"),
            ("c3-zz", "too large"),
            ("c3-7e", "check its digits"),
            ("c3-cx-t", "no halves"),
        ] {
            let message = text.parse::<ClassName>().unwrap_err().to_string();
            assert!(message.contains(cause), "{message}");
        }
        assert!(ClassName::resembles("C3-CO") && !ClassName::resembles("c3-list.csv"));
    }

    proptest! {
        #![proptest_config(seeded(200))]

        #[test]
        fn equivalent_matrices_share_a_name_that_reads_back(
            (matrix, labelling) in matrix_and_labelling(1..=16)
        ) {
            let name = ClassName::of(&matrix);
            prop_assert_eq!(ClassName::of(&labelling.rearrange(&matrix)), name);
            prop_assert_eq!(name.to_string().to_uppercase().parse::<ClassName>()?, name);
            prop_assert_eq!(ClassName::of(&name.matrix()), name);
        }
    }
}
