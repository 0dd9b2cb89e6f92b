//! The records in one JSON object: the object itself, or the rows of a frame in one of pandas' orientations.

use super::fields::{self, Fields, IsHeader};
use serde::de::{Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;
use std::collections::HashMap;
use std::fmt;

/// The names and the values of an object, in order and with any repetitions. A list or an object stays JSON.
pub fn members(json: &str) -> serde_json::Result<Vec<(String, String)>> {
    let mut parser = serde_json::Deserializer::from_str(json);
    let members = parser.deserialize_map(Members)?;
    parser.end()?;
    Ok(members)
}

pub(super) fn records(json: &str, is_header: IsHeader) -> serde_json::Result<Vec<Fields>> {
    let object = fields_of(json)?;
    Ok(frame(&object, is_header).unwrap_or_else(|| vec![object]))
}

fn fields_of(json: &str) -> serde_json::Result<Fields> {
    let (names, values): (Vec<String>, _) = members(json)?.into_iter().unzip();
    Ok(Fields { names: fields::names(names.iter().map(String::as_str)), values })
}

/// The rows of `object`, if it is a frame with the wanted columns.
fn frame(object: &Fields, is_header: IsHeader) -> Option<Vec<Fields>> {
    let are_all = |opening| object.values.iter().all(|value| value.starts_with(opening));
    let has_columns = || fields::accepts(is_header, &object.names);
    let rows = match (object.get("data"), object.get("columns")) {
        (Some(data), Some(columns)) => {
            let names = fields::names(items(columns)?.iter().map(String::as_str));
            let row = |row: &String| Some(Fields { names: names.clone(), values: items(row)? });
            items(data)?.iter().map(row).collect::<Option<_>>()?
        }
        (Some(data), None) => objects(&items(data)?)?,
        _ if are_all('{') && has_columns() => labelled_columns(object)?,
        _ if are_all('{') => objects(&object.values)?,
        _ if are_all('[') && object.values.len() > 1 => listed_columns(object)?,
        _ => return None,
    };
    let is_whole = rows.iter().all(|row: &Fields| row.values.len() == row.names.len());
    (is_whole && fields::accepts(is_header, &rows.first()?.names)).then_some(rows)
}

fn objects(texts: &[String]) -> Option<Vec<Fields>> {
    texts.iter().map(|text| fields_of(text).ok()).collect()
}

/// The rows of `{"k": {"0": 2, "1": 3}, "count": {"0": 1, "1": 3}}`.
fn labelled_columns(object: &Fields) -> Option<Vec<Fields>> {
    let labels = members(object.values.first()?).ok()?;
    let mut rows = vec![Fields { names: object.names.clone(), values: vec![] }; labels.len()];
    for column in &object.values {
        let mut cells: HashMap<String, String> = members(column).ok()?.into_iter().collect();
        for (row, (label, _)) in rows.iter_mut().zip(&labels) {
            row.values.push(cells.remove(label)?);
        }
        if !cells.is_empty() {
            return None;
        }
    }
    Some(rows)
}

/// The rows of `{"k": [2, 3], "count": [1, 3]}`.
fn listed_columns(object: &Fields) -> Option<Vec<Fields>> {
    let height = items(object.values.first()?)?.len();
    let mut rows = vec![Fields { names: object.names.clone(), values: vec![] }; height];
    for column in &object.values {
        let cells = items(column).filter(|cells| cells.len() == height)?;
        for (row, cell) in rows.iter_mut().zip(cells) {
            row.values.push(cell);
        }
    }
    Some(rows)
}

fn items(list: &str) -> Option<Vec<String>> {
    let items: Vec<&RawValue> = serde_json::from_str(list).ok()?;
    Some(items.into_iter().map(text).collect())
}

/// A number keeps its digits, however many they are.
fn text(value: &RawValue) -> String {
    match value.get() {
        "null" => String::new(),
        json if json.starts_with('"') => serde_json::from_str(json).unwrap_or_else(|_| json.into()),
        json => json.into(),
    }
}

struct Members;

impl<'de> Visitor<'de> for Members {
    type Value = Vec<(String, String)>;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        let mut members = vec![];
        while let Some((name, value)) = map.next_entry::<String, &RawValue>()? {
            members.push((name, text(value)));
        }
        Ok(members)
    }
}
