//! The display of Maxima and SymPy, which has an empty row between rows, a blank after a minus sign, and fractions on three lines:
//!
//! ```text
//! [ 1      ]
//! [ -  - 3 ]
//! [ 2      ]
//! [        ]
//! [ 4   5  ]
//! ```

use crate::BigInt;
use std::borrow::Cow;
use std::ops::Range;

/// Whether a line is a frame with nothing in it.
pub(super) fn is_spacer(line: &str) -> bool {
    line.trim_start().starts_with(['[', '|']) && has_empty_frame(line)
}

fn has_empty_frame(line: &str) -> bool {
    inside(line).is_some_and(|columns| columns.len() > 1 && line[columns].trim().is_empty())
}

/// Puts each row of a display on one line. Without an empty row `1 - 3` may be a difference, and stays as it is.
pub(super) fn flatten(text: &str) -> Cow<'_, str> {
    if !text.lines().any(has_empty_frame) {
        return text.into();
    }
    let mut lines: Vec<String> = text.lines().map(Into::into).collect();
    for middle in 1..lines.len().saturating_sub(1) {
        if let [above, bars, below] = &mut lines[middle - 1..=middle + 1] {
            join_fractions(above, bars, below);
        }
    }
    for line in lines.iter_mut().filter(|line| inside(line).is_some()) {
        *line = line.replace("  - ", "  -").replace("[ - ", "[ -").replace("| - ", "| -");
    }
    lines.join("\n").into()
}

/// The columns within the frame of a line. A label such as `(%o1)` may stand before it.
fn inside(line: &str) -> Option<Range<usize>> {
    let start = line.find(['[', '|'])? + 1;
    let end = line.trim_end().strip_suffix([']', '|'])?.len();
    let is_one_frame = line.is_ascii() && !line.get(start..end)?.contains(['[', ']', '|']);
    is_one_frame.then_some(start..end)
}

/// Writes `1/2` for each bar that has digits over and under it, and blanks those digits.
fn join_fractions(above: &mut String, bars: &mut String, below: &mut String) {
    let Some(frame) = inside(bars) else { return };
    if inside(above) != Some(frame.clone()) || inside(below) != Some(frame.clone()) {
        return;
    }
    let mut joined = bars[..frame.start].to_owned();
    let mut column = frame.start;
    for word in bars[frame.clone()].split(' ') {
        let span = column..column + word.len();
        column = span.end + 1;
        let parts = [&*above, &*below].map(|line| line[span.clone()].trim());
        let is_number = |part: &&str| part.parse::<BigInt>().is_ok();
        if word.bytes().all(|byte| byte == b'-') && parts.iter().all(is_number) {
            joined += &parts.join("/");
            for line in [&mut *above, &mut *below] {
                line.replace_range(span.clone(), &" ".repeat(word.len()));
            }
        } else {
            joined += word;
        }
        joined.push(' ');
    }
    joined.pop();
    *bars = joined + &bars[frame.end..];
}
