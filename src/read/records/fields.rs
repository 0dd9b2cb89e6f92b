//! The named values of one record.

use std::rc::Rc;

/// Names are in lower case, and values have neither quotes nor escapes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fields {
    /// The rows of a table share their names.
    pub(super) names: Rc<[String]>,
    pub(super) values: Vec<String>,
}

impl Fields {
    /// The first value of this name.
    pub fn get(&self, name: &str) -> Option<&str> {
        self.iter().find(|&(known, _)| known == name).map(|(_, value)| value)
    }

    /// Each name with its value, in the order of the file. A name may be repeated.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &str)> {
        self.names.iter().zip(&self.values).map(|(name, value)| (name.as_str(), value.as_str()))
    }
}

/// Says whether these names, in lower case, are those of the wanted fields.
pub type IsHeader = fn(&[&str]) -> bool;

pub(super) fn accepts(is_header: IsHeader, names: &[String]) -> bool {
    is_header(&names.iter().map(String::as_str).collect::<Vec<_>>())
}

pub(super) fn names<'a>(written: impl IntoIterator<Item = &'a str>) -> Rc<[String]> {
    written.into_iter().map(|name| name.trim().to_lowercase()).collect()
}
