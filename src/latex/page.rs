//! Folds the rows of a table into *blocks* that stand side by side, and puts the blocks on pages.

use super::cell::Line;
use itertools::Itertools;

/// The text of a 10-point `article` is 345 points wide, and a paragraph is indented by 15.
pub const PAGE_WIDTH: f64 = 329.0;

/// A table is folded until its blocks have no more lines than this, if the page is wide enough.
const SHORT_BLOCK: usize = 20;

/// More blocks than this never fit side by side.
const MAX_BLOCKS: usize = 20;

#[derive(Clone, Copy)]
pub struct Font {
    command: Option<&'static str>,
    /// The width of a character, over its width in the normal size.
    pub scale: f64,
    /// The space on both sides of a column together, in points.
    pub padding: f64,
    /// The lines that leave room for the header and a caption in the 550 points of a page.
    max_lines: usize,
}

impl Font {
    pub const NORMAL: Self = Self { command: None, scale: 1.0, padding: 12.0, max_lines: 40 };
    pub const SMALL: Self = Self {
        command: Some(r"\footnotesize\setlength{\tabcolsep}{4pt}"),
        scale: 0.851,
        padding: 8.0,
        max_lines: 52,
    };

    pub fn column_width<'a>(self, lines: impl Iterator<Item = &'a Line>) -> f64 {
        Line::widest(lines) * self.scale + self.padding
    }
}

pub struct Column {
    pub heading: Line,
    /// The lines of the cell in each row.
    pub cells: Vec<Vec<Line>>,
    pub is_left_aligned: bool,
}

impl Column {
    /// The heading, and every line of every cell.
    pub fn lines(&self) -> impl Iterator<Item = &Line> {
        self.cells.iter().flatten().chain([&self.heading])
    }

    fn line(&self, place: Place) -> Option<&Line> {
        self.cells[place.row].get(place.line)
    }
}

/// One line of one row. A line past the end of a cell is blank.
#[derive(Clone, Copy)]
struct Place {
    row: usize,
    line: usize,
}

type Block = Vec<Place>;

/// A single `tabular` in the first of `fonts` that allows it, or else a `tabular` for each page in the small font.
pub fn tabulars(columns: &[&Column], fonts: &[Font]) -> Vec<String> {
    let height = |row: usize| columns.iter().map(|column| column.cells[row].len()).max();
    let heights: Vec<_> = (0..columns[0].cells.len()).filter_map(height).collect();
    let tallest = heights.iter().copied().max().unwrap_or(1);
    // Rows of several lines are told apart by a blank line between them.
    let gap = usize::from(tallest > 1);
    let all_lines: usize = heights.iter().map(|height| height + gap).sum();
    for &font in fonts {
        for count in (1..=all_lines.div_ceil(SHORT_BLOCK).clamp(1, MAX_BLOCKS)).rev() {
            let lines = all_lines.div_ceil(count).max(tallest);
            if lines > font.max_lines {
                break;
            }
            if let [page] = &pages(columns, fold(&heights, gap, lines), font)[..] {
                return vec![tabular(columns, page, font)];
            }
        }
    }
    let font = Font::SMALL;
    // Blocks of about equal length leave no row alone on the last page.
    let count = fold(&heights, gap, font.max_lines).len();
    let lines = (all_lines.div_ceil(count) + tallest - 1).min(font.max_lines);
    let pages = pages(columns, fold(&heights, gap, lines), font);
    pages.iter().map(|page| tabular(columns, page, font)).collect()
}

/// Puts rows of these heights into blocks of at most `max_lines`. Only a row that is taller than that is divided.
fn fold(heights: &[usize], gap: usize, max_lines: usize) -> Vec<Block> {
    let mut blocks = Vec::new();
    let mut block = Block::new();
    for (row, &height) in heights.iter().enumerate() {
        if !block.is_empty() {
            if block.len() + gap + height > max_lines {
                blocks.push(std::mem::take(&mut block));
            } else {
                block.extend((0..gap).map(|_| Place { row, line: height }));
            }
        }
        for line in 0..height {
            if block.len() == max_lines {
                blocks.push(std::mem::take(&mut block));
            }
            block.push(Place { row, line });
        }
    }
    blocks.push(block);
    blocks
}

/// Fills each page with as many blocks as fit side by side.
fn pages(columns: &[&Column], blocks: Vec<Block>, font: Font) -> Vec<Vec<Block>> {
    let mut pages: Vec<Vec<Block>> = Vec::new();
    let mut used_width = 0.0;
    for block in blocks {
        let column_width = |column: &&Column| {
            let lines = block.iter().filter_map(|&place| column.line(place));
            font.column_width(lines.chain([&column.heading]))
        };
        let width: f64 = columns.iter().map(column_width).sum();
        used_width += width;
        match pages.last_mut() {
            Some(page) if used_width <= PAGE_WIDTH => page.push(block),
            _ => {
                pages.push(vec![block]);
                used_width = width;
            }
        }
    }
    pages
}

fn tabular(columns: &[&Column], blocks: &[Block], font: Font) -> String {
    let letter = |column: &&Column| if column.is_left_aligned { 'l' } else { 'r' };
    let letters: String = columns.iter().map(letter).collect();
    let alignment = blocks.iter().map(|_| &letters).join("|");
    let header = blocks.iter().flat_map(|_| columns).map(|column| &column.heading.tex).join(" & ");
    let mut tex = format!("\\begin{{tabular}}{{{alignment}}}\n\\hline\n{header} \\\\\n\\hline\n");
    for index in 0..blocks.iter().map(Vec::len).max().unwrap_or(0) {
        let mut cells = blocks.iter().cartesian_product(columns).map(|(block, column)| {
            let line = block.get(index).and_then(|&place| column.line(place));
            line.map_or("", |line| line.tex.as_str())
        });
        let line = cells.join(" & ");
        // Without a strut, exponents and small digits would touch the rule above them.
        if index == 0 && (line.contains('^') || font.command.is_some()) {
            tex += "\\rule{0pt}{2.7ex}%\n";
        }
        tex += &line;
        tex += " \\\\\n";
    }
    tex += "\\hline\n\\end{tabular}";
    match font.command {
        Some(command) => format!("{{{command}\n{tex}}}\n"),
        None => tex + "\n",
    }
}
