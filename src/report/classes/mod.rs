//! Reports on classes and their children.
