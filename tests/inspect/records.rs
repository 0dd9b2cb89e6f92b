//! The layer that class lists and tables of counts share with matrices.

use pivotless::read::records::{Body, Records};
use pivotless::read::stream::Stream;
use std::io::{self, Read};

/// Each record as `k=count`, and any other line as it is.
fn read(input: impl Read) -> io::Result<Vec<String>> {
    let records = Records::new(Stream::open(input)?.into_text(), |names| names.contains(&"count"));
    let shown = |body| match body {
        Body::Fields(fields) => {
            format!("{}={}", fields.get("k").unwrap(), fields.get("count").unwrap())
        }
        Body::Line(line) => line,
    };
    records.map(|record| Ok(shown(record?.body))).collect()
}

/// Hands out one byte at a time, as a slow pipe may.
struct Trickle<'a>(&'a [u8]);

impl Read for Trickle<'_> {
    fn read(&mut self, output: &mut [u8]) -> io::Result<usize> {
        (&mut self.0).take(1).read(output)
    }
}

#[test]
fn every_layout_gives_the_same_records_in_every_encoding() {
    for text in [
        "sep=;\nK;Count\n2;1/0\n;\n3;7",
        "\"k\" \"count\"\n\"1\" 2 \"1/0\"\n\"2\" 3 7\n",
        "\tk\tcount\n0\t2\t1/0\n1\t3\t7\n",
        "| k | count |\n|---|---|\n| 2 | 1/0 |\n| 3 | 7 |\n",
        "count\tk\n1/0\t2\t0\n7\t3\t1\n",
        "count,k,\n1/0,2,a\n7,3,b\n",
        "k,count\n-,-\n2,1/0\n3,7\n",
        r#"{"k":[2,3,],"count":["1/0",7], }"#,
        "# k count\n2 1/0\n3 7\n",
        "{\"k\":2,\"count\":\"1\\/0\"}\n{\"k\":3,\"count\":7}\n",
        "[\n {\"k\": 2,\n \"count\": \"1/0\"},\n {\"k\": 3, \"count\": 7}\n]\n",
        r#"{"k":{"0":2,"1":3},"count":{"1":7,"0":"1/0"}}"#,
        r#"{"0":{"k":2,"count":"1/0"},"1":{"k":3,"count":7}}"#,
        r#"{"columns":["k","count"],"index":[0,1],"data":[[2,"1/0"],[3,7]]}"#,
        r#"{"k":[2,3],"count":["1/0",7]}"#,
    ] {
        let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
        let wide: Vec<u8> = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
        for bytes in [text.as_bytes(), windows.as_bytes(), &wide] {
            assert_eq!(read(bytes).unwrap(), ["2=1/0", "3=7"], "{text}");
            assert_eq!(read(Trickle(bytes)).unwrap(), ["2=1/0", "3=7"], "{text}");
        }
    }
}

#[test]
fn a_line_that_is_no_record_is_handed_on() {
    let lines = read(&b"A title\nk,count\n2,1\n3,1,024\n"[..]).unwrap();
    assert_eq!(lines, ["A title", "2=1", "3,1,024"]);
}

#[test]
fn json_that_is_cut_short_is_refused() {
    for text in [r#"[{"k":2,"count":1}"#, r#"{"k":2,"count":1"#] {
        assert!(read(text.as_bytes()).unwrap_err().to_string().contains("cut short"));
    }
}
