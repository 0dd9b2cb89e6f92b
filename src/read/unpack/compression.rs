//! gzip, bzip2 and xz, as streams.

use std::io::{self, BufRead, ErrorKind, Read};
use xz4rust::XzDecoder;

/// The dictionary of `xz -9`, which is the largest of its presets.
const MAX_DICTIONARY: usize = 1 << 26;

#[derive(Clone, Copy)]
pub(crate) enum Compression {
    Gzip,
    Bzip2,
    Xz,
}

impl Compression {
    /// The compression of a file that starts with `head`.
    pub fn of(head: &[u8]) -> Option<Self> {
        match head {
            [0x1f, 0x8b, 8, ..] => Some(Self::Gzip),
            [b'B', b'Z', b'h', b'1'..=b'9', 0x31 | 0x17, ..] => Some(Self::Bzip2),
            [0xfd, b'7', b'z', b'X', b'Z', ..] => Some(Self::Xz),
            _ => None,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Gzip => "gzip",
            Self::Bzip2 => "bzip2",
            Self::Xz => "xz",
        }
    }

    /// The content of `input`. Compressed files that were joined give their contents in turn.
    pub fn undo<'a>(self, input: impl BufRead + 'a) -> Box<dyn Read + 'a> {
        match self {
            Self::Gzip => Box::new(flate2::bufread::MultiGzDecoder::new(input)),
            Self::Bzip2 => Box::new(bzip2::bufread::MultiBzDecoder::new(input)),
            Self::Xz => {
                let decoder = XzDecoder::in_heap_with_alloc_dict_size(0, MAX_DICTIONARY);
                Box::new(Xz { input, decoder, is_between_files: false })
            }
        }
    }
}

/// The reader of `xz4rust` stops after the first of several joined files, which would drop the others in silence.
struct Xz<R> {
    input: R,
    decoder: Box<XzDecoder<'static>>,
    is_between_files: bool,
}

impl<R: BufRead> Read for Xz<R> {
    fn read(&mut self, output: &mut [u8]) -> io::Result<usize> {
        while !output.is_empty() {
            let input = self.input.fill_buf()?;
            if input.is_empty() && self.is_between_files {
                break;
            }
            if input.is_empty() {
                return Err(ErrorKind::UnexpectedEof.into());
            }
            let step = self.decoder.decode(input, output);
            let step = step.map_err(|cause| io::Error::new(ErrorKind::InvalidData, cause))?;
            self.input.consume(step.input_consumed());
            self.is_between_files = step.is_end_of_stream();
            if self.is_between_files {
                self.decoder.reset();
            }
            if step.output_produced() > 0 {
                return Ok(step.output_produced());
            }
        }
        Ok(0)
    }
}
