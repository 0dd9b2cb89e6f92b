//! Stored levels: blocks of records, each a flat with its packed weights. docs/formats.md gives the bytes.

mod format_1;
mod packing;
mod read;
mod validate;
mod write;

pub(super) use packing::{LIMB_BITS, PackedList, malformed};
pub(super) use read::{Records, StoredWeights, in_current_format};
pub(super) use validate::Validator;
pub(super) use write::{BLOCK_BYTES, BlockWriter};
