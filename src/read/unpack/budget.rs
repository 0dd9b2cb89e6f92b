//! The limit on the size of an input, which also holds once it is unpacked.

use crate::read::{Refusal, Result};
use std::io::Read;

/// The size of the largest input that is read, before and after unpacking.
pub const MAX_BYTES: usize = 64_000_000;

/// The bytes that one input may still unpack to.
pub(crate) struct Budget {
    pub(super) left: usize,
}

impl Budget {
    pub fn spend(&mut self, bytes: usize) -> Result<()> {
        let refuse = || Refusal::new("once unpacked, the input is past the limit of 64 MB");
        self.left = self.left.checked_sub(bytes).ok_or_else(refuse)?;
        Ok(())
    }

    /// All that `unpacker` gives, up to the limit. `format` names what it unpacks.
    pub fn read(&mut self, unpacker: impl Read, format: &str) -> Result<Vec<u8>> {
        let mut bytes = vec![];
        let outcome = unpacker.take(self.left as u64 + 1).read_to_end(&mut bytes);
        outcome.map_err(|cause| Refusal::damaged(format, cause))?;
        self.spend(bytes.len())?;
        Ok(bytes)
    }
}
