//! Tables that list the entries of a sparse matrix with their places, under a header such as `i,j,value`.
//!
//! Three such rows look like a dense 3×3 matrix. They state neither the size nor whether places count from 0, and the
//! verdict can hang on both, so they are refused.

use crate::number::parse::quoted;
use crate::read::{Context, Refusal, Result, Setting};

/// Pairs of names for a row and a column, which make even two columns a list of places.
const PLACES: &str = "row,col row,column from,to source,target src,dst zeile,spalte ligne,colonne";

/// Pairs that do so beside a third name, unless it is the one that would come next among names of columns.
const INDICES: &str =
    "i,j,k ii,jj,kk r,c var1,var2,var3 level_0,level_1,level_2 index,variable node1,node2,node3";

/// Pairs that do so only beside a name for the entry.
const AXES: &str = "a,b x,y u,v m,n";
const ENTRIES: &str = "value val weight entry data";

/// Whether a line is such a header, under any separator.
pub(in crate::read) fn is_header(line: &str) -> bool {
    let names = line.split([',', ';', '|', '"', ' ', '\t']).filter(|name| !name.is_empty());
    are_names(&names.take(5).collect::<Vec<_>>())
}

/// Refuses a table whose columns have these `names`.
pub(in crate::read) fn check(line: usize, names: &[&str], context: &Context) -> Result<()> {
    if context.options.skip_titles || !are_names(names) {
        return Ok(());
    }
    let cause = format!(
        "the names {} mark triplets, the coordinates of a sparse matrix, which state neither its size nor whether \
         rows count from 0 or 1; save it as Matrix Market, or as a dense table",
        quoted(&names.join(","))
    );
    Err(Refusal::at_line(line, cause).asking(Setting::Titles))
}

fn are_names(names: &[&str]) -> bool {
    let names: Vec<String> =
        names.iter().filter(|name| !name.is_empty()).take(5).map(|name| stem(name)).collect();
    let has = |wanted: &str| names.iter().any(|name| name == wanted);
    // The first two names of a group must be there, and its third must not.
    let fits = |group: &str| group.split(',').enumerate().all(|(k, name)| has(name) == (k < 2));
    let has_pair = |groups: &str| groups.split(' ').any(fits);
    match names.len() {
        2 => has_pair(PLACES),
        3 => has_pair(PLACES) || has_pair(INDICES) || has_pair(AXES) && ENTRIES.split(' ').any(has),
        _ => false,
    }
}

/// `Row_Index`, `rows` and `row` are one name.
fn stem(name: &str) -> String {
    let name = name.to_lowercase();
    let mut bare =
        ["index", "idx", "ind", "id", "s"].iter().filter_map(|ending| name.strip_suffix(ending));
    let stem = bare.find(|stem| !stem.is_empty()).unwrap_or(&name);
    stem.trim_end_matches(['_', '.', ' ']).into()
}
