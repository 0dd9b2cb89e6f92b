//! `assets/tables.jsonl`, which `make tables` writes. Its first line gives its format. Each other line is the JSON of
//! `count N --by-ones --invertible`, of `classes N --by det` or of `classes N --by growth`.

use crate::enumerate::classes::{GrowthFactor, Share};
use crate::tables::ByOnes;
use serde::Deserialize;
use std::collections::BTreeMap;
use std::error::Error;
use std::sync::LazyLock;

const FORMAT: u32 = 1;

/// The tables of the file, by size.
#[derive(Default)]
pub(super) struct File {
    pub invertible_by_ones: BTreeMap<usize, InvertibleByOnes>,
    pub by_determinant: BTreeMap<usize, BTreeMap<u64, Share>>,
    pub by_growth: BTreeMap<usize, BTreeMap<GrowthFactor, Share>>,
}

pub(super) struct InvertibleByOnes {
    pub by_ones: ByOnes,
    pub checks: Vec<String>,
}

#[derive(Deserialize)]
struct Header {
    format: u32,
}

#[derive(Deserialize)]
struct Line {
    n: usize,
    by_ones: Option<BTreeMap<usize, String>>,
    #[serde(default)]
    checks: Vec<String>,
    #[serde(default)]
    distribution: Vec<Row>,
}

#[derive(Deserialize)]
struct Row {
    det: Option<u64>,
    growth: Option<String>,
    classes: String,
    matrices: String,
    members: String,
    example: String,
}

/// Panics if the library was built from a damaged copy of the file.
pub(super) fn contents() -> &'static File {
    static FILE: LazyLock<File> = LazyLock::new(|| {
        parse(include_str!("../../../../assets/tables.jsonl"))
            .unwrap_or_else(|cause| panic!("assets/tables.jsonl is damaged: {cause}"))
    });
    &FILE
}

fn parse(text: &str) -> Result<File, Box<dyn Error>> {
    let mut lines = text.lines();
    let Header { format } = serde_json::from_str(lines.next().unwrap_or_default())?;
    if format != FORMAT {
        return Err(format!("the format {format} is not known").into());
    }
    let mut file = File::default();
    for line in lines {
        let Line { n, by_ones, checks, distribution } = serde_json::from_str(line)?;
        if let Some(digits) = by_ones {
            let mut by_ones = ByOnes::new();
            for (ones, count) in digits {
                by_ones.insert(ones, count.parse()?);
            }
            file.invertible_by_ones.insert(n, InvertibleByOnes { by_ones, checks });
        }
        for row in distribution {
            let share = Share {
                classes: row.classes.parse()?,
                matrices: row.matrices.parse()?,
                members: row.members.parse()?,
                example: Some(row.example.parse()?),
            };
            match (row.det, row.growth) {
                (Some(det), None) => file.by_determinant.entry(n).or_default().insert(det, share),
                (None, Some(growth)) => {
                    file.by_growth.entry(n).or_default().insert(growth.parse()?, share)
                }
                _ => return Err("a row needs either a det or a growth".into()),
            };
        }
    }
    Ok(file)
}
