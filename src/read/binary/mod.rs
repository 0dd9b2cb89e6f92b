//! Files that store numbers as the machine holds them.

pub(super) mod mat4;
pub(super) mod mat5;
pub(super) mod npy;
mod numbers;
pub(super) mod variable;
