//! The explorer, drawn without a terminal.
