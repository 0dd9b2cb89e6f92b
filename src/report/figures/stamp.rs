//! The comment by which a figure's files are known again, so that `plot` replaces only what it wrote.
//!
//! It is the last thing inside the SVG element, or the last line of the LaTeX. It holds the CRC-32 of the text before
//! it and that of the CSV:
//!
//! ```text
//! <!-- pivotless figure 1: picture 0a1b2c3d, data 4e5f6071 -->
//! % pivotless figure 1: picture 0a1b2c3d, data 4e5f6071
//! ```

/// The comment in one kind of file.
pub(super) struct Stamp {
    opening: &'static str,
    closing: &'static str,
    /// What follows the comment in the file.
    end: &'static str,
}

impl Stamp {
    pub const SVG: Self =
        Self { opening: "<!-- pivotless figure 1: ", closing: " -->\n", end: "</svg>\n" };
    pub const TEX: Self = Self { opening: "% pivotless figure 1: ", closing: "\n", end: "" };

    /// `picture` with the comment for itself and for `csv`.
    pub fn apply(&self, picture: &str, csv: &str) -> String {
        let Self { opening, end, .. } = self;
        let before = picture.strip_suffix(end).unwrap_or(picture);
        format!("{before}{opening}{}{}{end}", picture_field(before), self.data_field(csv))
    }

    fn data_field(&self, csv: &str) -> String {
        format!("data {:08x}{}", crc32fast::hash(csv.as_bytes()), self.closing)
    }
}

/// Whether `picture`, in SVG or LaTeX, is a figure of ours that nobody has changed.
pub fn is_own_picture(picture: &str) -> bool {
    [Stamp::SVG, Stamp::TEX].iter().any(|stamp| {
        picture.rsplit_once(stamp.opening).is_some_and(|(before, fields)| {
            let rest = fields.strip_prefix(&picture_field(before));
            rest.and_then(|rest| rest.split_once('\n')).is_some_and(|(_, after)| after == stamp.end)
        })
    })
}

/// Whether `csv` is the data of the figure `picture`, and nobody has changed it.
pub fn is_own_data(picture: &str, csv: &str) -> bool {
    [Stamp::SVG, Stamp::TEX].iter().any(|stamp| {
        let comment = picture.rsplit_once(stamp.opening);
        comment.is_some_and(|(_, fields)| fields.contains(&stamp.data_field(csv)))
    })
}

fn picture_field(picture: &str) -> String {
    format!("picture {:08x}, ", crc32fast::hash(picture.as_bytes()))
}
