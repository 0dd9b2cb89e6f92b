//! Reading a stored level, whose blocks lie in the files of its units.

use super::checked_file::{self, VerifiedFile, damaged};
use super::unit_file::Footer;
use crate::enumerate::Blocks;
use crate::{Error, Result};
use std::borrow::Cow;
use std::fs::File;
use std::io::ErrorKind;
use std::ops::Range;
use std::os::unix::fs::FileExt;
use std::path::PathBuf;

/// A read that bypasses the system's cache must start and end at a multiple of this, in the file and in memory.
const PAGE: usize = 4096;

/// A complete level on disk. Each block is verified each time that it is read.
#[derive(Default)]
pub(in crate::run) struct DiskLevel {
    files: Vec<UnitFile>,
    blocks: Vec<Extent>,
}

struct UnitFile {
    path: PathBuf,
    file: File,
}

/// Where one block lies in the file of its unit, and its checksum.
struct Extent {
    unit: u32,
    offset: u64,
    length: u32,
    crc32: u32,
}

impl DiskLevel {
    /// Adds the next unit. Its file stays open, so a worker that replaces it disturbs nothing.
    pub(super) fn push(&mut self, path: PathBuf, verified: VerifiedFile<Footer>) -> Result<()> {
        let VerifiedFile { value: footer, file, .. } = verified;
        let table = checked_file::read_at(&file, &path, footer.block_bytes, 8 * footer.blocks)?;
        if crc32fast::hash(&table) != footer.table_crc32 {
            return Err(damaged(&path, "its table of blocks has the wrong checksum"));
        }
        let mut offset = 0;
        let (words, _) = table.as_chunks::<4>();
        let (entries, _) = words.as_chunks::<2>();
        for entry in entries {
            let [length, crc32] = entry.map(u32::from_le_bytes);
            self.blocks.push(Extent { unit: self.files.len() as u32, offset, length, crc32 });
            offset += u64::from(length);
        }
        if offset != footer.block_bytes {
            return Err(damaged(&path, "its blocks do not add up to their length"));
        }
        self.files.push(UnitFile { path, file });
        Ok(())
    }

    /// Bypasses the system's cache from now on, if the level is larger than `free_bytes`.
    ///
    /// Every unit reads the level from end to end, so a cache that cannot hold all of it is never hit. Filling it costs
    /// about half a core-second for each gigabyte.
    pub fn skip_cache_unless_it_fits(&self, free_bytes: u64) {
        if self.blocks.iter().map(|block| u64::from(block.length)).sum::<u64>() > free_bytes {
            self.files.iter().for_each(UnitFile::skip_cache);
        }
    }

    /// The memory that the index of its blocks takes.
    pub fn bytes(&self) -> u64 {
        (self.blocks.capacity() * size_of::<Extent>()) as u64
    }

    /// The length of buffer that [`Self::fill`] needs for `blocks`.
    pub(super) fn buffer_bytes(&self, blocks: Range<usize>) -> usize {
        let in_pages: usize = self.by_file(blocks).map(|blocks| pages(blocks).count()).sum();
        // Requests differ a little in length. With some room to spare, a buffer seldom has to be replaced.
        (in_pages + PAGE).next_multiple_of(16 * PAGE)
    }

    /// Reads the [`pages`] of `blocks` into `buffer`, from its first whole page on, in one request for each file.
    pub(super) fn fill(&self, blocks: Range<usize>, buffer: &mut Vec<u8>) -> Result<()> {
        let needed = self.buffer_bytes(blocks.clone());
        if buffer.len() < needed {
            // The old buffer is freed first, so that both never take memory at once.
            *buffer = Vec::new();
            *buffer = vec![0; needed];
        }
        let mut place = first_page(buffer);
        for blocks in self.by_file(blocks) {
            let file = &self.files[blocks[0].unit as usize];
            let start = pages(blocks).start;
            let own_buffer = &mut buffer[place..][..pages(blocks).count()];
            file.read(own_buffer, start, (span(blocks).end - start) as usize)?;
            place += own_buffer.len();
        }
        Ok(())
    }

    /// Finds `blocks` in the `buffer` that [`Self::fill`] has read them into, and verifies each.
    pub(super) fn verified<'a>(
        &self,
        blocks: Range<usize>,
        buffer: &'a [u8],
    ) -> Result<Vec<Cow<'a, [u8]>>> {
        let mut place = first_page(buffer);
        let mut found = Vec::new();
        for blocks in self.by_file(blocks) {
            let pages = pages(blocks);
            for block in blocks {
                let start = place + (block.offset - pages.start) as usize;
                let bytes = &buffer[start..][..block.length as usize];
                if crc32fast::hash(bytes) != block.crc32 {
                    let cause =
                        format!("the block at byte {} has the wrong checksum", block.offset);
                    return Err(damaged(&self.files[block.unit as usize].path, cause));
                }
                found.push(Cow::Borrowed(bytes));
            }
            place += pages.count();
        }
        Ok(found)
    }

    /// Splits `blocks` into the groups that are neighbours in one file.
    fn by_file(&self, blocks: Range<usize>) -> impl Iterator<Item = &[Extent]> {
        self.blocks[blocks].chunk_by(|block, next| block.unit == next.unit)
    }
}

/// The index at which the first whole page of `buffer` starts.
fn first_page(buffer: &[u8]) -> usize {
    buffer.as_ptr().addr().wrapping_neg() % PAGE
}

/// The bytes of their file that some neighbouring blocks take.
fn span(blocks: &[Extent]) -> Range<u64> {
    let length: u64 = blocks.iter().map(|block| u64::from(block.length)).sum();
    blocks[0].offset..blocks[0].offset + length
}

/// Their [`span`], widened to whole pages.
fn pages(blocks: &[Extent]) -> Range<u64> {
    let Range { start, end } = span(blocks);
    start - start % PAGE as u64..end.next_multiple_of(PAGE as u64)
}

impl UnitFile {
    /// Fills at least `needed` bytes of `buffer` from `offset` on. The file may end before the rest.
    fn read(&self, buffer: &mut [u8], offset: u64, needed: usize) -> Result<()> {
        let mut filled = 0;
        while filled < needed {
            match self.file.read_at(&mut buffer[filled..], offset + filled as u64) {
                Ok(0) => return Err(damaged(&self.path, "it is cut short")),
                Ok(more) => filled += more,
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                // Without the cache, a file system may want larger pages, and nothing can follow a short read.
                Err(error) if error.kind() == ErrorKind::InvalidInput => {
                    let file = self.through_cache();
                    return checked_file::fill_from(
                        file,
                        &self.path,
                        offset,
                        &mut buffer[..needed],
                    );
                }
                Err(error) => return Err(Error::io(&self.path)(error)),
            }
        }
        Ok(())
    }

    /// A system that refuses this goes on through its cache.
    fn skip_cache(&self) {
        #[cfg(target_os = "linux")]
        let _ = rustix::fs::fcntl_setfl(&self.file, rustix::fs::OFlags::DIRECT);
        #[cfg(target_os = "macos")]
        let _ = rustix::fs::fcntl_nocache(&self.file, true);
    }

    /// Undoes [`Self::skip_cache`] on Linux. macOS takes any request without its cache.
    fn through_cache(&self) -> &File {
        let _ = rustix::fs::fcntl_setfl(&self.file, rustix::fs::OFlags::empty());
        &self.file
    }
}

impl Blocks for DiskLevel {
    fn count(&self) -> usize {
        self.blocks.len()
    }

    fn unit(&self, block: usize) -> usize {
        self.blocks[block].unit as usize
    }

    fn read(&self, block: usize) -> Result<Cow<'_, [u8]>> {
        Ok(self.read_many(block..block + 1, &mut Vec::new())?.concat().into())
    }

    fn read_many<'a>(
        &'a self,
        blocks: Range<usize>,
        buffer: &'a mut Vec<u8>,
    ) -> Result<Vec<Cow<'a, [u8]>>> {
        self.fill(blocks.clone(), buffer)?;
        self.verified(blocks, buffer)
    }
}

#[cfg(test)]
pub(super) mod tests {
    use super::*;
    use std::io::Write;

    /// A level of two files with four blocks each, none of which starts or ends at a page. Also returns the blocks.
    pub fn small_level() -> (DiskLevel, Vec<Vec<u8>>) {
        let mut level = DiskLevel::default();
        let mut blocks = Vec::new();
        for unit in 0..2 {
            let mut file = tempfile::tempfile().unwrap();
            let mut offset = 0;
            for length in [5, 3 * PAGE as u32, 0, 777 + unit] {
                let block: Vec<u8> = (0..length).map(|index| (index % 251 + unit) as u8).collect();
                file.write_all(&block).unwrap();
                level.blocks.push(Extent { unit, offset, length, crc32: crc32fast::hash(&block) });
                offset += u64::from(length);
                blocks.push(block);
            }
            level.files.push(UnitFile { path: format!("unit {unit}").into(), file });
        }
        (level, blocks)
    }

    /// The [`small_level`] with a changed byte in its first file, and with its second file cut short.
    pub fn damaged_level() -> DiskLevel {
        let (level, _) = small_level();
        level.files[0].file.write_all_at(b"x", 100).unwrap();
        level.files[1].file.set_len(PAGE as u64 + 1).unwrap();
        level
    }

    #[test]
    fn every_range_of_blocks_comes_back_whole_with_the_cache_and_past_it() {
        let (level, blocks) = small_level();
        let mut buffer = Vec::new();
        for free_bytes in [u64::MAX, 0] {
            level.skip_cache_unless_it_fits(free_bytes);
            for start in 0..blocks.len() {
                assert_eq!(level.read(start).unwrap(), blocks[start]);
                for end in start..=blocks.len() {
                    assert_eq!(
                        level.read_many(start..end, &mut buffer).unwrap(),
                        blocks[start..end]
                    );
                }
            }
        }
    }

    #[test]
    fn a_changed_block_and_a_short_file_are_named_with_the_cache_and_past_it() {
        for free_bytes in [u64::MAX, 0] {
            let level = damaged_level();
            level.skip_cache_unless_it_fits(free_bytes);
            let fault = |blocks| level.read_many(blocks, &mut Vec::new()).unwrap_err().to_string();
            assert!(fault(0..4).contains("the block at byte 5 has the wrong checksum"));
            assert!(fault(4..8).contains("it is cut short"));
        }
    }
}
