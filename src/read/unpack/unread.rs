//! The formats that are known but not read, each with the way to convert it.

use crate::read::{Refusal, Result};

const R_DATA: &str = "an R data file (.rds or .RData); load it in R, and save it with write.csv";
const PICTURE: &str = "a picture; give the numbers as text";

/// The bytes with which a file starts, and what it is then.
const SIGNATURES: &[(&[u8], &str)] = &[
    (b"X\n\0\0\0", R_DATA),
    (b"RDX2\n", R_DATA),
    (b"RDX3\n", R_DATA),
    (b"RDA2\n", R_DATA),
    (b"RDA3\n", R_DATA),
    (b"MATLAB 7.3 MAT", "a MAT-file of version 7.3, which is HDF5; use -v7 or writematrix"),
    (b"HDF5-based Julia", "a JLD2 file; save the matrix with writedlm"),
    (b"Octave-1-", "in Octave's binary format; save it with -v7 or -text"),
    (b"\xd0\xcf\x11\xe0", "an .xls workbook, or one with a password; save it as .xlsx or CSV"),
    (b"PAR1\x15", "a Parquet file; save the table as CSV"),
    (b"ARROW1\0", "an Arrow or Feather file; save the table as CSV"),
    (b"<stata_dta>", "a Stata file; save the table as CSV"),
    (b"SQLite format 3", "an SQLite database; save the table as CSV"),
    (b"CDF\x01", "a NetCDF file; save the matrix as .npy or CSV"),
    (b"\x28\xb5\x2f\xfd", "compressed with Zstandard; unpack it with unzstd"),
    (b"\x04\x22\x4d\x18", "compressed with LZ4; unpack it with unlz4"),
    (b"\x5d\0\0\x80\0\xff", "compressed with LZMA; unpack it with unlzma"),
    (b"7z\xbc\xaf", "a 7z archive; unpack it with 7z x"),
    (b"Rar!\x1a", "a RAR archive; unpack it with unrar"),
    (b"%PDF-", "a PDF document; copy the matrix out of it as text"),
    (b"\x89PNG", PICTURE),
    (b"\xff\xd8\xff\xe0", PICTURE),
    (b"\xff\xfe\0\0", "text in UTF-32; save it in UTF-8"),
    (b"\0\0\xfe\xff", "text in UTF-32; save it in UTF-8"),
];

/// A member by which a zip archive is known, and what the archive is then.
const MEMBERS: [(&str, &str); 6] = [
    ("xl/workbook.bin", "an .xlsb workbook; save it as .xlsx or CSV"),
    ("word/document.xml", "a Word document; copy the table out of it as text"),
    ("Index/Document.iwa", "a document of Apple's Numbers; export it as .xlsx or CSV"),
    ("data.pkl", "a PyTorch file; save the tensor with numpy.save"),
    ("indptr.npy", SCIPY_SPARSE),
    ("_is_array.npy", SCIPY_SPARSE),
];

pub(super) const WITH_PASSWORD: &str = "a workbook with a password; save a copy without one";
pub(super) const SCIPY_SPARSE: &str = "a sparse matrix of SciPy; save it with scipy.io.mmwrite";

/// Refuses a file that starts with `head`, if its format is one of these.
pub(crate) fn check(head: &[u8]) -> Result<()> {
    let signed = SIGNATURES.iter().find(|(signature, _)| head.starts_with(signature));
    let format = match head {
        [0xd0, 0xcf, 0x11, 0xe0, ..] if is_encrypted(head) => WITH_PASSWORD,
        _ if let Some((_, format)) = signed => format,
        _ if is_hdf5(head) => "an HDF5 file; save the matrix as .npy or CSV",
        [0x80, 2..=5, ..] => "a Python pickle; load it, and save it with numpy.save or to_csv",
        _ if head.get(257..262) == Some(b"ustar") => "a tar archive; unpack it with tar xf",
        _ if is_html(head) => "HTML or XML; copy the table out of the page, or save it as CSV",
        _ if is_r_data_in_ascii(head) => R_DATA,
        _ if is_harwell_boeing(head) => {
            "a Harwell-Boeing or Rutherford-Boeing file; convert it to Matrix Market, \
             as with scipy.io.hb_read and mmwrite"
        }
        _ => return Ok(()),
    };
    Err(refusal(format))
}

/// Refuses a zip archive that has a member of this name, if that gives its format away.
pub(super) fn check_member(name: &str) -> Result<()> {
    match MEMBERS.iter().find(|(member, _)| name.ends_with(member)) {
        Some((_, format)) => Err(refusal(format)),
        None => Ok(()),
    }
}

pub(super) fn refusal(format: &str) -> Refusal {
    Refusal::new(format_args!("the input is {format}"))
}

/// Excel wraps a workbook with a password in the container of an .xls file, under this name in UTF-16.
fn is_encrypted(bytes: &[u8]) -> bool {
    bytes.windows(16).any(|name| name == b"E\0n\0c\0r\0y\0p\0t\0e\0")
}

/// The signature may follow a block of the user's, of 512 bytes or a higher power of two.
fn is_hdf5(head: &[u8]) -> bool {
    let mut starts = (9..26).map(|power| 1 << power).chain([0]);
    starts.any(|start| head.get(start..start + 4) == Some(b"\x89HDF"))
}

fn first_lines(head: &[u8]) -> Vec<&[u8]> {
    let start = &head[..head.len().min(400)];
    start.split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii).collect()
}

fn is_html(head: &[u8]) -> bool {
    let start = first_lines(head).concat().to_ascii_lowercase();
    ["<table", "<html", "<!doctype", "<?xml", "<div", "<math"]
        .iter()
        .any(|tag| start.starts_with(tag.as_bytes()))
}

/// Two versions of R follow the version of the format, each in six digits.
fn is_r_data_in_ascii(head: &[u8]) -> bool {
    matches!(first_lines(head)[..], [b"A", b"2" | b"3", writer, reader, ..] if writer.len() == 6 && reader.len() == 6)
}

/// The third line starts with a type such as `RUA`, and the fourth with a format of Fortran such as `(16I5)`.
fn is_harwell_boeing(head: &[u8]) -> bool {
    let [_, _, [values, symmetry, assembly, b' ', ..], [b'(', ..], ..] = first_lines(head)[..]
    else {
        return false;
    };
    let is_among = |letter: &u8, letters: &[u8]| letters.contains(&letter.to_ascii_uppercase());
    is_among(values, b"RCPIQ") && is_among(symmetry, b"SUHZR") && is_among(assembly, b"AE")
}
