//! The Matrix Market exchange format.

use super::grid::Entries;
use super::options::{Reader, at_line};
use crate::elimination::RationalMatrix;
use crate::number::parse::quoted;
use crate::{BigRational, Error, Result};
use num_traits::Zero;

#[derive(Clone, Copy, PartialEq)]
enum Symmetry {
    General,
    Symmetric,
    Skew,
}

struct Banner {
    coordinate: bool,
    pattern: bool,
    symmetry: Symmetry,
}

/// The number of lines before the banner, if there is one.
pub(super) fn find_banner(text: &str) -> Option<usize> {
    let is_banner = |line: &str| {
        line.as_bytes()
            .windows(13)
            .take(100)
            .any(|name| name.eq_ignore_ascii_case(b"%MatrixMarket"))
    };
    text.lines().take(100).position(is_banner)
}

pub(super) fn read(text: &str, start: usize, reader: &mut Reader) -> Result<RationalMatrix> {
    let mut lines =
        (1..).zip(text.lines().map(str::trim)).filter(|(_, text)| !text.is_empty()).peekable();
    while let Some((line, title)) = lines.next_if(|&(line, _)| line <= start) {
        reader.skip(line, title)?;
    }
    let (line, first) = lines.next().unwrap_or((1, ""));
    let banner = Banner::parse(first).map_err(|cause| at_line(line, cause))?;
    let mut lines = lines.filter(|(_, text)| !text.starts_with('%'));
    let (line, sizes) = lines.next().ok_or_else(|| at_line(line, "no line of sizes follows"))?;
    let (n, stated) = banner.sizes(sizes).map_err(|cause| at_line(line, cause))?;

    // An array lists each column from the first entry that symmetry leaves open.
    let top = |j| match banner.symmetry {
        Symmetry::General => 0,
        Symmetry::Symmetric => j,
        Symmetry::Skew => j + 1,
    };
    let mut places = (0..n).flat_map(|j| (top(j)..n).map(move |i| (i, j)));
    let expected = stated.unwrap_or_else(|| places.clone().count());
    let (mut entries, mut parser, mut count) = (vec![None; n * n], Entries::default(), 0);
    for (line, text) in lines {
        count += 1;
        if count > expected {
            return Err(at_line(
                line,
                format_args!("there are more than the {expected} entries declared"),
            ));
        }
        let words: Vec<&str> = text.split_whitespace().take(4).collect();
        let (place, value) = match (&words[..], banner.coordinate, banner.pattern) {
            (&[value], false, _) => (places.next(), value),
            (&[i, j], true, true) => (index(i, n).zip(index(j, n)), "1"),
            (&[i, j, value], true, false) => (index(i, n).zip(index(j, n)), value),
            _ => {
                return Err(at_line(
                    line,
                    format_args!("{} is no entry of the declared kind", quoted(text)),
                ));
            }
        };
        let outside = || at_line(line, format_args!("the row and column must be from 1 to {n}"));
        let place = place.ok_or_else(outside)?;
        let stored = parser.parse(value).and_then(|x| banner.store(&mut entries, n, place, x));
        stored.map_err(|cause| at_line(line, cause))?;
    }
    if count < expected {
        return Err(Error::Input(format!(
            "the file is truncated: it has {count} of its {expected} entries"
        )));
    }
    RationalMatrix::new(n, entries.into_iter().map(Option::unwrap_or_default).collect())
}

fn index(word: &str, n: usize) -> Option<usize> {
    word.parse::<usize>().ok()?.checked_sub(1).filter(|&index| index < n)
}

impl Banner {
    fn parse(text: &str) -> Result<Self> {
        let text = text.to_ascii_lowercase();
        let refuse = |word| {
            Error::Input(format!("Matrix Market files of the kind {} are not read", quoted(word)))
        };
        let words: Vec<&str> = text.split_whitespace().take(6).collect();
        let [_, "matrix", layout, field, symmetry] = words[..] else { return Err(refuse(&text)) };
        let symmetry = match symmetry {
            "general" => Symmetry::General,
            "symmetric" | "hermitian" => Symmetry::Symmetric,
            "skew-symmetric" => Symmetry::Skew,
            _ => return Err(refuse(symmetry)),
        };
        match (layout, field) {
            ("coordinate", "pattern")
            | ("coordinate" | "array", "real" | "double" | "integer" | "unsigned-integer") => {
                Ok(Self {
                    coordinate: layout == "coordinate",
                    pattern: field == "pattern",
                    symmetry,
                })
            }
            _ => Err(refuse(&format!("{layout} {field}"))),
        }
    }

    /// The size, and the number of entries of a coordinate file.
    fn sizes(&self, text: &str) -> Result<(usize, Option<usize>)> {
        let sizes: Option<Vec<usize>> =
            text.split_whitespace().take(4).map(|word| word.parse().ok()).collect();
        match sizes.filter(|sizes| sizes.len() == 2 + usize::from(self.coordinate)) {
            Some(sizes) => RationalMatrix::check_shape(sizes[0], sizes[1])
                .map(|()| (sizes[0], sizes.get(2).copied())),
            None => Err(Error::Input(format!("{} is no line of sizes", quoted(text)))),
        }
    }

    fn store(
        &self,
        entries: &mut [Option<BigRational>],
        n: usize,
        (i, j): (usize, usize),
        x: BigRational,
    ) -> Result<()> {
        let refuse = |why| Err(Error::Input(format!("entry ({}, {}) {why}", i + 1, j + 1)));
        if entries[i * n + j].is_some() {
            return refuse(
                "is given twice, which is ambiguous: some programs add, and some overwrite",
            );
        }
        match self.symmetry {
            Symmetry::General => {}
            Symmetry::Symmetric => entries[j * n + i] = Some(x.clone()),
            Symmetry::Skew if i == j && !x.is_zero() => {
                return refuse("must be 0 in a skew-symmetric matrix");
            }
            Symmetry::Skew => entries[j * n + i] = Some(-&x),
        }
        entries[i * n + j] = Some(x);
        Ok(())
    }
}
