//! Files that store numbers as the machine holds them.

pub(super) mod mat;
mod mat4;
mod mat5;
pub(super) mod npy;
mod numbers;
pub(super) mod variable;
