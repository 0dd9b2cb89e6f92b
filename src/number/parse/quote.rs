//! The text that could not be read, as a message shows it.

/// The start of `text`, in backquotes.
pub(crate) fn quoted(text: &str) -> String {
    let start: String = text.chars().take(40).collect();
    format!("`{start}{}`", if start.len() < text.len() { "…" } else { "" })
}
