//! The comment by which a figure's files are known again, so that `plot` replaces only what it wrote.
//!
//! It is the last thing inside the SVG element, and holds the CRC-32 of the text before it and that of the CSV:
//!
//! ```text
//! <!-- pivotless figure 1: picture 0a1b2c3d, data 4e5f6071 -->
//! ```

const OPENING: &str = "<!-- pivotless figure 1: ";
const END: &str = "</svg>\n";

/// `svg` with the comment for itself and for `csv`.
pub(super) fn stamped(svg: &str, csv: &str) -> String {
    let picture = svg.strip_suffix(END).unwrap_or(svg);
    format!("{picture}{OPENING}{}{}{END}", picture_field(picture), data_field(csv))
}

/// Whether `svg` is a figure of ours that nobody has changed.
pub fn is_own_picture(svg: &str) -> bool {
    svg.rsplit_once(OPENING).is_some_and(|(picture, fields)| {
        let rest = fields.strip_prefix(&picture_field(picture));
        rest.and_then(|rest| rest.split_once('\n')).is_some_and(|(_, after)| after == END)
    })
}

/// Whether `csv` is the data of the figure `svg`, and nobody has changed it.
pub fn is_own_data(svg: &str, csv: &str) -> bool {
    svg.rsplit_once(OPENING).is_some_and(|(_, fields)| fields.contains(&data_field(csv)))
}

fn picture_field(picture: &str) -> String {
    format!("picture {:08x}, ", crc32fast::hash(picture.as_bytes()))
}

fn data_field(csv: &str) -> String {
    format!("data {:08x} -->\n", crc32fast::hash(csv.as_bytes()))
}
