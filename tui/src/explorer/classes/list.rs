//! The table of classes, and its histogram.

use super::browser::{Browser, SORT_KEYS};
use super::facts::percentage;
use super::source::Source;
use crate::explorer::theme;
use crate::explorer::widgets::{Bars, Canvas, Column, Sort};
use pivotless::determinant::permanent;
use pivotless::number::grouped;
use pivotless::report::classes::{Listing, Selection, SortKey, Statistic};
use ratatui::layout::Rect;

pub fn draw(canvas: &mut Canvas, area: Rect, browser: &Browser) {
    let error = browser.arrangement.error();
    let Some(selection) = browser.selection().filter(|_| error.is_none()) else {
        let inner = canvas.panel(area, browser.source.plural());
        return canvas.absence(inner, error, "Not listed yet…");
    };
    let inner = canvas.panel(area, &title(browser.source, selection));
    let listing = selection.listing();
    if listing.is_empty() {
        let absence = match browser.source {
            Source::Part(_) => "This part is empty. > goes to the next one.",
            _ => "There are none.",
        };
        return canvas.absence(inner, None, absence);
    }
    if selection.is_empty() {
        return canvas.absence(inner, None, "None passes the filter. / changes it.");
    }
    let header = header(browser.source, selection);
    canvas.table(inner, &header, (selection.len(), Some(&browser.cursor)), |index| {
        let place = selection.place(index).unwrap_or_default();
        let statistics = listing.statistics(place);
        let matrix = listing.matrix(place);
        let mut cells = vec![listing.name(place).to_string()];
        cells.extend(Statistic::ALL.map(|statistic| grouped(statistics[statistic])));
        cells.push(grouped(permanent(&matrix)));
        if let Listing::All(list) = &**listing {
            let row = list.rows()[place];
            cells.push(percentage(row.count().into(), row.members().into()));
        }
        cells.push(matrix.to_string());
        cells
    });
}

fn title(source: Source, selection: &Selection) -> String {
    let all = selection.listing().len();
    let noun = if all == 1 { source.singular() } else { source.plural() };
    match selection.query().filter.is_empty() {
        true => format!("{} {noun}", grouped(all)),
        false => format!("{} of {} {noun}", grouped(selection.len()), grouped(all)),
    }
}

/// The arrow marks the order that is shown, which for a moment may not be the one that was asked for.
fn header(source: Source, selection: &Selection) -> Vec<Column> {
    let number_of = |key| SORT_KEYS.iter().position(|known| *known == key).unwrap_or_default();
    let query = selection.query();
    let sort = Sort { column: number_of(query.sort), descending: query.descending };
    let weight = if source.is_of_relatives() { "ways" } else { "count" };
    // A narrow table keeps the column that it is sorted by.
    let optional = |column: Column, key| (column.optional_unless(key == query.sort), key);
    let mut columns = vec![
        (Column::text("name").optional(), SortKey::Name),
        (Column::number("ones"), SortKey::Statistic(Statistic::Ones)),
        (Column::number("det"), SortKey::Statistic(Statistic::Determinant)),
        optional(Column::number("aut"), SortKey::Statistic(Statistic::GroupOrder)),
        (Column::number(weight), SortKey::Statistic(Statistic::Weight)),
        optional(Column::number("perm"), SortKey::Permanent),
    ];
    if !source.is_of_relatives() {
        columns.push(optional(Column::number("share"), SortKey::Share));
    }
    columns.push((Column::text("canonical").optional(), SortKey::Form));
    columns.into_iter().map(|(column, key)| column.sortable(number_of(key), sort)).collect()
}

/// How the last column of the list is spread over the number of ones.
pub fn by_ones(canvas: &mut Canvas, area: Rect, browser: &Browser) {
    let title = if browser.source.is_of_relatives() { "Ways by ones" } else { "Counts by ones" };
    let inner = canvas.panel(area, title);
    let Some(weights) = browser.selection().map(Selection::weights_by_ones) else { return };
    let Some((&first, &last)) = weights.keys().next().zip(weights.keys().next_back()) else {
        return;
    };
    let values: Vec<_> =
        (first..=last).map(|ones| weights.get(&ones).map_or(0.0, |&sum| sum as f64)).collect();
    let cursor = browser.selected_matrix().map(|selected| selected.matrix().ones());
    canvas.bars(inner, &Bars { cursor, ..Bars::new(first, &values, theme::DATA) });
}
