//! On macOS, lets the linker leave Python's own symbols to the interpreter. maturin asks for that itself, but the tests
//! build the module without it.

fn main() {
    pyo3_build_config::add_extension_module_link_args();
}
