//! Completing a path that is being typed.

use crate::explorer::screen::typed_path;
use std::fs::{self, DirEntry};

pub struct Completion {
    /// The text, continued as far as all choices agree.
    pub text: String,
    /// The names that the last part of the text begins, in order. A folder's name ends in a slash.
    pub choices: Vec<String>,
}

pub fn complete(text: &str) -> Completion {
    let text = if text == "~" { "~/" } else { text };
    let (folder, beginning) = text.split_at(text.rfind('/').map_or(0, |slash| slash + 1));
    let path = typed_path(folder).unwrap_or_else(|_| ".".into());
    let entries = fs::read_dir(path).into_iter().flatten().flatten();
    let mut choices: Vec<_> = entries.filter_map(|entry| choice(&entry, beginning)).collect();
    choices.sort();

    let agreed = match (choices.first(), choices.last()) {
        // What the first and the last in order have in common, all have.
        (Some(first), Some(last)) => common_beginning(first, last),
        _ => beginning.to_owned(),
    };
    Completion { text: format!("{folder}{agreed}"), choices }
}

/// As in a shell, a hidden name is offered only once its dot is typed.
fn choice(entry: &DirEntry, beginning: &str) -> Option<String> {
    let name = entry.file_name().into_string().ok()?;
    let is_hidden = name.starts_with('.') && beginning.is_empty();
    if is_hidden || !name.starts_with(beginning) {
        return None;
    }
    Some(if entry.path().is_dir() { name + "/" } else { name })
}

fn common_beginning(first: &str, second: &str) -> String {
    first.chars().zip(second.chars()).take_while(|(a, b)| a == b).map(|(glyph, _)| glyph).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_path_is_continued_as_far_as_it_is_clear() {
        let dir = tempfile::tempdir().unwrap();
        for name in ["run é1", "run é2", ".hidden"] {
            fs::create_dir(dir.path().join(name)).unwrap();
        }
        fs::write(dir.path().join("list.csv"), "").unwrap();
        let root = format!("{}/", dir.path().display());
        for (typed, completed, choices) in [
            ("", "", 3),
            ("r", "run é", 2),
            ("run é1", "run é1/", 1),
            ("l", "list.csv", 1),
            (".", ".hidden/", 1),
            ("absent/x", "absent/x", 0),
        ] {
            let completion = complete(&format!("{root}{typed}"));
            assert_eq!(completion.text, format!("{root}{completed}"));
            assert_eq!(completion.choices.len(), choices, "{typed}");
        }
    }
}
