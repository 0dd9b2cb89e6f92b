//! A common factor in front of a matrix: `1.0e+03 *`, `10³ ×`, or Octave's `Common scale factor is 1000`.
//!
//! A factor behind its sign, as in `(×1000)`, is not among them: tables use it both for a product that has been taken
//! and for one that is still to take.

use super::{Context, Refusal, Result};
use crate::elimination::RationalMatrix;
use crate::number::parse;
use crate::{BigInt, BigRational};

const TIMES: [char; 5] = ['*', '×', '·', '⋅', 'x'];

/// The length of the range of a float. A longer factor could make the entries too long to hold.
const MAX_BITS: u64 = 1100;

/// No factor is written with more characters.
const MAX_LENGTH: usize = 80;

pub(super) struct Factor {
    pub line: usize,
    pub value: BigRational,
}

impl Factor {
    /// The factor that a whole line states.
    pub fn of_line(line: usize, text: &str) -> Option<Self> {
        let text = text.trim_matches(|c: char| c.is_whitespace() || ",;\"".contains(c));
        let octave = text.strip_prefix("Common scale factor is");
        let number =
            octave.or_else(|| text.strip_suffix(".*")).or_else(|| text.strip_suffix(TIMES))?;
        Some(Self { line, value: value(number)? })
    }

    /// The factor with which a line starts, and what follows it, which `is_matrix` must accept.
    pub fn in_front(line: usize, text: &str, is_matrix: fn(&str) -> bool) -> Option<(Self, &str)> {
        let negated = text.trim_start().strip_prefix('-');
        if let Some(rest) = negated.filter(|rest| !rest.starts_with(' ') && is_matrix(rest)) {
            return Some((Self { line, value: BigInt::from(-1).into() }, rest));
        }
        let signs = text.match_indices(TIMES).take_while(|&(at, _)| at < MAX_LENGTH);
        let mut cuts = signs.map(|(at, sign)| text.split_at(at + sign.len()));
        let (front, rest) = cuts.find(|(_, rest)| is_matrix(rest))?;
        Some((Self::of_line(line, front)?, rest))
    }

    pub fn apply(self, matrix: &RationalMatrix, context: &mut Context) -> Result<RationalMatrix> {
        let Self { line, value } = self;
        if value.numer().bits() + value.denom().bits() > MAX_BITS {
            return Err(Refusal::at_line(line, "the common factor is past the limit of a float"));
        }
        context.note(format!("multiplied by the common factor {value} of line {line}"));
        Ok(matrix.map(|entry| entry * &value))
    }
}

/// The value of `1e3`, `(1/6)`, `10^{-3}` or `10⁻³`.
fn value(text: &str) -> Option<BigRational> {
    let text = Some(text.trim()).filter(|text| text.len() <= MAX_LENGTH)?;
    let raised =
        |c: char| "⁰¹²³⁴⁵⁶⁷⁸⁹⁻".chars().zip("0123456789-".chars()).find(|pair| pair.0 == c);
    let (base, exponent) = match text.find(|c| raised(c).is_some()) {
        Some(at) => {
            let digits = text[at..].chars().map(|c| raised(c).map(|pair| pair.1));
            (&text[..at], digits.collect::<Option<String>>()?)
        }
        None => match text.split_once('^').or_else(|| text.split_once("**")) {
            Some((base, exponent)) => (base, unbracketed(exponent).to_owned()),
            None => return parse::rational(unbracketed(text)).ok(),
        },
    };
    // In `1/2^3` the power binds more tightly than the fraction.
    let is_plain = !base.contains('/');
    parse::power(&format!("{base}^{exponent}")).ok().filter(|_| is_plain)
}

fn unbracketed(text: &str) -> &str {
    let inside = |open, close| text.strip_prefix(open)?.strip_suffix(close);
    inside('(', ')').or_else(|| inside('{', '}')).unwrap_or(text)
}
