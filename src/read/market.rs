//! The Matrix Market exchange format.

use super::{Context, Entry, Line, Refusal, Result, floats, grid, numbered_lines, refuse};
use crate::BigRational;
use crate::elimination::RationalMatrix;
use crate::number::parse::quoted;
use num_traits::Zero;

#[derive(Clone, Copy, PartialEq)]
enum Symmetry {
    General,
    Symmetric,
    Skew,
}

struct Banner {
    /// Whether each entry comes with its place.
    coordinate: bool,
    /// Whether only the places of the ones are listed.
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

/// Reads `text`, whose banner follows `titles` lines.
pub(super) fn read(text: &str, titles: usize, context: &mut Context) -> Result<RationalMatrix> {
    let mut lines = numbered_lines(text).filter(|line| !line.text.trim().is_empty()).peekable();
    while let Some(title) = lines.next_if(|line| line.number <= titles) {
        context.skip_title(title.number, title.text)?;
    }
    let first = lines.next().unwrap_or(Line { number: 1, text: "" });
    let banner =
        Banner::parse(first.text).map_err(|cause| Refusal::at_line(first.number, cause))?;
    // The format defines what its entries mean, so its comments cannot bear on them.
    let mut lines = lines.filter(|line| !line.text.trim_start().starts_with('%'));
    let sizes =
        lines.next().ok_or_else(|| Refusal::at_line(first.number, "no line of sizes follows"))?;
    let (n, stated) =
        banner.sizes(sizes.text).map_err(|cause| Refusal::at_line(sizes.number, cause))?;

    let listed = banner.listed(lines, n, stated)?;
    let entries: Vec<Entry> = listed.iter().map(|entry| grid::text_entry(entry.value)).collect();
    let values = floats::values(entries, context, &|index| format!("line {}", listed[index].line))?;
    let mut entries = vec![None; n * n];
    for (entry, value) in listed.iter().zip(values) {
        let stored = banner.store(&mut entries, n, entry.place, value);
        stored.map_err(|cause| Refusal::at_line(entry.line, cause))?;
    }
    Ok(RationalMatrix::new(n, entries.into_iter().map(Option::unwrap_or_default).collect())?)
}

/// An entry as the file lists it.
struct Listed<'a> {
    line: usize,
    place: (usize, usize),
    value: &'a str,
}

fn index(word: &str, n: usize) -> Option<usize> {
    word.parse::<usize>().ok()?.checked_sub(1).filter(|&index| index < n)
}

impl Banner {
    fn parse(text: &str) -> Result<Self> {
        let text = text.to_ascii_lowercase();
        let refuse = |word| {
            Refusal::new(format!("Matrix Market files of the kind {} are not read", quoted(word)))
        };
        let words: Vec<&str> = text.split_whitespace().take(6).collect();
        let [_, "matrix", layout, field, symmetry] = words[..] else {
            let form = "%%MatrixMarket matrix LAYOUT FIELD SYMMETRY";
            return Err(Refusal::new(format!("the banner must have just the five words `{form}`")));
        };
        let symmetry = match symmetry {
            "general" => Symmetry::General,
            "symmetric" | "hermitian" => Symmetry::Symmetric,
            "skew-symmetric" => Symmetry::Skew,
            _ => return Err(refuse(symmetry)),
        };
        let coordinate = layout == "coordinate";
        let pattern = field == "pattern";
        let is_real = matches!(field, "real" | "double" | "integer" | "unsigned-integer");
        if is_real && layout == "array" || coordinate && (is_real || pattern) {
            return Ok(Self { coordinate, pattern, symmetry });
        }
        Err(refuse(&format!("{layout} {field}")))
    }

    /// The size, and the number of entries of a coordinate file.
    fn sizes(&self, text: &str) -> Result<(usize, Option<usize>)> {
        let sizes: Option<Vec<usize>> =
            text.split_whitespace().take(4).map(|word| word.parse().ok()).collect();
        match sizes.filter(|sizes| sizes.len() == 2 + usize::from(self.coordinate)) {
            Some(sizes) => {
                RationalMatrix::check_shape(sizes[0], sizes[1])?;
                Ok((sizes[0], sizes.get(2).copied()))
            }
            None => Err(Refusal::new(format!("{} is no line of sizes", quoted(text)))),
        }
    }

    /// The entries of an n×n matrix, of which a coordinate file has `stated` the number.
    fn listed<'a>(
        &self,
        lines: impl Iterator<Item = Line<'a>>,
        n: usize,
        stated: Option<usize>,
    ) -> Result<Vec<Listed<'a>>> {
        // An array lists each column from the first entry that symmetry leaves open.
        let top = |j| match self.symmetry {
            Symmetry::General => 0,
            Symmetry::Symmetric => j,
            Symmetry::Skew => j + 1,
        };
        let mut places = (0..n).flat_map(|j| (top(j)..n).map(move |i| (i, j)));
        let expected = stated.unwrap_or_else(|| places.clone().count());
        let mut listed = vec![];
        for Line { number: line, text } in lines {
            if listed.len() == expected {
                refuse!(line, "there are more than the {expected} entries declared");
            }
            if listed.len() == n * n {
                refuse!(line, "an entry is given twice, since {n}×{n} has no room for more");
            }
            let words: Vec<&str> = text.split_whitespace().take(4).collect();
            let (place, value) = match (&words[..], self.coordinate, self.pattern) {
                (&[value], false, _) => (places.next(), value),
                (&[i, j], true, true) => (index(i, n).zip(index(j, n)), "1"),
                (&[i, j, value], true, false) => (index(i, n).zip(index(j, n)), value),
                _ => refuse!(line, "{} is no entry of the declared kind", quoted(text.trim())),
            };
            let Some(place) = place else {
                refuse!(line, "the row and column must be from 1 to {n}")
            };
            listed.push(Listed { line, place, value });
        }
        if listed.len() < expected {
            let cause = format!("it has {} of its {expected} entries", listed.len());
            return Err(Refusal::new(cause).within("the file is truncated"));
        }
        Ok(listed)
    }

    /// Puts `x` in its place, and in the one that symmetry gives it.
    fn store(
        &self,
        entries: &mut [Option<BigRational>],
        n: usize,
        (i, j): (usize, usize),
        x: BigRational,
    ) -> Result<()> {
        let refuse = |why| Err(Refusal::new(format!("entry ({}, {}) {why}", i + 1, j + 1)));
        if entries[i * n + j].is_some() {
            return refuse("is given twice; some programs add the two, and some keep the last");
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
