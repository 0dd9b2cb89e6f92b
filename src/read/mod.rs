//! Readers of the files and texts that users bring.
