//! Our reader of workbooks, against calamine on generated ones, and by itself on what calamine does not report.

use calamine::{Data, Reader as _};
use pivotless::read::{Reader, Reading, Refusal};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use std::io::{Cursor, Write};
use zip::write::SimpleFileOptions;

const RELATIONSHIPS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

fn archive(members: &[(&str, String)]) -> Vec<u8> {
    let mut writer = zip::ZipWriter::new(Cursor::new(vec![]));
    for (name, content) in members {
        let stored =
            SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
        writer.start_file(name, stored).unwrap();
        writer.write_all(content.as_bytes()).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

/// A workbook whose sheets have these names and contents. `rename` gives the name of each member in the archive.
fn xlsx(sheets: &[(&str, &str)], strings: &str, rename: fn(&str) -> String) -> Vec<u8> {
    let link = |id: &str, kind: &str, target: &str| {
        format!(r#"<Relationship Id="{id}" Type="{RELATIONSHIPS}/{kind}" Target="{target}"/>"#)
    };
    let mut listed = String::new();
    let mut links = link("s", "sharedStrings", "sharedStrings.xml");
    let mut members = vec![];
    for (k, (name, content)) in sheets.iter().enumerate() {
        listed += &format!(r#"<sheet name="{name}" sheetId="{k}" r:id="r{k}"/>"#);
        links += &link(&format!("r{k}"), "worksheet", &format!("worksheets/{k}.xml"));
        members
            .push((format!("xl/worksheets/{k}.xml"), format!("<worksheet>{content}</worksheet>")));
    }
    let root = link("w", "officeDocument", "xl/workbook.xml");
    let index =
        format!(r#"<workbook xmlns:r="{RELATIONSHIPS}"><sheets>{listed}</sheets></workbook>"#);
    members.extend([
        ("_rels/.rels".into(), format!("<Relationships>{root}</Relationships>")),
        ("xl/workbook.xml".into(), index),
        ("xl/_rels/workbook.xml.rels".into(), format!("<Relationships>{links}</Relationships>")),
        ("xl/sharedStrings.xml".into(), format!("<sst>{strings}</sst>")),
    ]);
    let names: Vec<String> = members.iter().map(|(name, _)| rename(name)).collect();
    archive(
        &names.iter().map(String::as_str).zip(members.into_iter().map(|m| m.1)).collect::<Vec<_>>(),
    )
}

fn ods(styles: &str, table: &str) -> Vec<u8> {
    let table = format!(r#"<table:table table:name="A">{table}</table:table>"#);
    let body =
        format!("<office:body><office:spreadsheet>{table}</office:spreadsheet></office:body>");
    let styles = format!("<office:automatic-styles>{styles}</office:automatic-styles>");
    archive(&[
        ("mimetype", "application/vnd.oasis.opendocument.spreadsheet".into()),
        ("META-INF/manifest.xml", "<manifest:manifest/>".into()),
        (
            "content.xml",
            format!("<office:document-content>{styles}{body}</office:document-content>"),
        ),
    ])
}

/// A number of at least two characters, so that a string can be cut into two runs.
fn number(rng: &mut ChaCha8Rng) -> String {
    let whole = rng.random_range(10..100);
    [format!("{whole}"), format!("-{whole}"), format!("{whole}.25")].choose(rng).unwrap().clone()
}

/// A square of numbers, each stored in one of the ways that the format has, and now and then an error.
fn random_xlsx(rng: &mut ChaCha8Rng) -> Vec<u8> {
    let n = rng.random_range(2..6);
    let [top, left] = [(); 2].map(|()| rng.random_range(0..3));
    let has_references = (top, left) != (0, 0) || rng.random();
    let mut strings = vec![];
    let mut rows = String::new();
    for row in top + 1..=top + n {
        rows += &if has_references { format!(r#"<row r="{row}">"#) } else { "<row>".into() };
        for column in ('A'..).skip(left).take(n) {
            let x = number(rng);
            let (head, tail) = x.split_at(1);
            let texts = [
                format!("<t>{x}</t>"),
                format!("<r><t>{head}</t></r><r><rPr><b/></rPr><t>{tail}</t></r>"),
                format!(r#"<t>{x}</t><rPh sb="0" eb="1"><t>7</t></rPh>"#),
                format!("<t>&#{};{tail}</t>", head.as_bytes()[0]),
            ];
            let text = texts.choose(rng).unwrap();
            strings.push(format!("<si>{text}</si>"));
            let cells = [
                format!("><v>{x}</v>"),
                format!(r#" t="n"><v>{x}E-2</v>"#),
                format!("><f>{x}+0</f><v>{x}</v>"),
                format!(r#" t="str"><f>"{x}"</f><v>{x}</v>"#),
                format!(r#" t="s"><v>{}</v>"#, strings.len() - 1),
                format!(r#" t="inlineStr"><is>{text}</is>"#),
                format!(r#" t="inlineStr"><v>{x}</v><is>{text}</is>"#),
                format!(r#" t="b"><v>{}</v>"#, rng.random_range(0..2)),
            ];
            let error = r#" t="e"><f>1/0</f><v>#DIV/0!</v>"#;
            let cell = if rng.random_bool(0.01) { error } else { cells.choose(rng).unwrap() };
            let reference =
                if has_references { format!(r#" r="{column}{row}""#) } else { "".into() };
            rows += &format!("<c{reference}{cell}</c>");
        }
        rows += "</row>";
    }
    let renames: [fn(&str) -> String; 3] =
        [str::to_owned, |name| name.replace('/', "\\"), |name| name.replace("shared", "Shared")];
    let sheet = format!("<sheetData>{rows}</sheetData>");
    xlsx(&[("A", &sheet)], &strings.concat(), *renames.choose(rng).unwrap())
}

/// A square of numbers in an OpenDocument file, with repeated rows and cells.
fn random_ods(rng: &mut ChaCha8Rng) -> Vec<u8> {
    let n = rng.random_range(2..6);
    // Lengths that add up to n.
    let runs = |rng: &mut ChaCha8Rng| {
        let first = rng.random_range(1..n);
        [vec![first], vec![1; n - first]].concat()
    };
    let margin =
        ["", r#"<table:table-cell table:number-columns-repeated="2"/>"#].choose(rng).unwrap();
    let mut rows = String::new();
    for height in runs(rng) {
        rows += &format!(r#"<table:table-row table:number-rows-repeated="{height}">{margin}"#);
        for width in runs(rng) {
            let x = number(rng);
            let cells = [
                format!(r#""float" office:value="{x}"><text:p>rounded</text:p>"#),
                format!(r#""percentage" office:value="{x}"><text:p>{x}00%</text:p>"#),
                format!(
                    r#""float" table:formula="of:={x}" office:value="{x}"><text:p>{x}</text:p>"#
                ),
                format!(r#""string"><text:p><text:span>{x}</text:span></text:p>"#),
                r#""boolean" office:boolean-value="true"><text:p>TRUE</text:p>"#.into(),
            ];
            let cell = cells.choose(rng).unwrap();
            let repeats = format!(r#"table:number-columns-repeated="{width}""#);
            rows +=
                &format!("<table:table-cell {repeats} office:value-type={cell}</table:table-cell>");
        }
        rows += r#"<table:table-cell table:number-columns-repeated="1000"/></table:table-row>"#;
    }
    ods("", &rows)
}

#[test]
fn generated_workbooks_are_read_as_calamine_reads_them() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let mut with_errors = 0;
    for case in 0..400 {
        let bytes = if case % 2 == 0 { random_xlsx(&mut rng) } else { random_ods(&mut rng) };
        let mut workbook = calamine::open_workbook_auto_from_rs(Cursor::new(&bytes[..])).unwrap();
        let sheet = workbook.worksheet_range("A").unwrap();
        let ours = Reader::new().bytes(&bytes);
        if sheet.cells().any(|(_, _, cell)| matches!(cell, Data::Error(_))) {
            assert!(ours.unwrap_err().cause.contains("#DIV/0!"), "case {case}");
            with_errors += 1;
            continue;
        }
        let row = |row: &[Data]| row.iter().map(|cell| format!("{cell} ")).collect::<String>();
        let theirs = sheet.rows().map(row).collect::<Vec<_>>().join(";");
        let ours = ours.unwrap_or_else(|refusal| panic!("case {case}, {theirs}: {refusal}"));
        assert_eq!(ours.matrix, format!("[{theirs}]").parse().unwrap(), "case {case}");
    }
    assert!(with_errors > 5);
}

/// A 2×2 sheet whose second row has these attributes.
fn square(first: u8, attributes: &str) -> String {
    let row = |x, y| format!("<c><v>{x}</v></c><c><v>{y}</v></c>");
    format!(
        "<sheetData><row>{}</row><row{attributes}>{}</row></sheetData>",
        row(first, 2),
        row(3, 4)
    )
}

/// The 2×2 OpenDocument table whose last cell has these attributes and content.
fn ods_ending_in(styles: &str, row: &str, cell: &str) -> Result<Reading, Refusal> {
    let one = r#"<table:table-cell office:value-type="float" office:value="1"/>"#;
    let first = format!("<table:table-row>{one}{one}</table:table-row>");
    let last = format!("<table:table-row {row}>{one}<table:table-cell {cell}</table:table-cell>");
    Reader::new().bytes(&ods(styles, &format!("{first}{last}</table:table-row>")))
}

#[test]
fn hidden_rows_and_columns_are_read_with_a_note() {
    let columns = r#"<cols><col min="2" max="9" hidden="1"/></cols>"#;
    let sheet = format!("{columns}{}", square(1, r#" hidden="1""#));
    let reading = Reader::new().bytes(&xlsx(&[("A", &sheet)], "", str::to_owned)).unwrap();
    assert_eq!(reading.matrix, "1 2; 3 4".parse().unwrap());
    assert!(reading.notes[0].ends_with("hidden cells of the sheet too, in column 2, row 2"));

    let reading =
        ods_ending_in("", r#"table:visibility="collapse""#, "><text:p>5</text:p>").unwrap();
    assert!(reading.notes[0].ends_with("in row 2"));
}

#[test]
fn an_opendocument_cell_is_read_as_it_is_shown() {
    let style = r#"<style:style style:name="T1"><style:text-properties style:text-position="super 58%"/></style:style>"#;
    for (cell, cause) in [
        (r#"><text:p>10<text:span text:style-name="T1">3</text:span></text:p>"#, "superscript"),
        (r#"table:formula="of:=1" office:value-type="float" office:value="0">"#, "formula"),
        (r#"office:value-type="float" office:value="0"><text:p>Err:502</text:p>"#, "Err:502"),
    ] {
        assert!(ods_ending_in(style, "", cell).unwrap_err().cause.contains(cause), "{cell}");
    }
    let hint = "<text:ruby-base>5</text:ruby-base><text:ruby-text>7</text:ruby-text>";
    let reading =
        ods_ending_in("", "", &format!("><text:p><text:ruby>{hint}</text:ruby></text:p>"));
    assert_eq!(reading.unwrap().matrix, "1 1; 1 5".parse().unwrap());
}

#[test]
fn a_part_that_is_both_a_name_and_a_position_is_taken_by_its_name_with_a_note() {
    let bytes = xlsx(&[("2", &square(1, "")), ("1", &square(9, ""))], "", str::to_owned);
    let reading = Reader::new().with_part("1").bytes(&bytes).unwrap();
    assert_eq!(reading.matrix, "9 2; 3 4".parse().unwrap());
    assert!(reading.notes[0].contains("position 1 is `2`"));
}

#[test]
fn a_workbook_that_holds_a_part_twice_or_is_nested_too_deeply_is_refused() {
    let sheet = square(1, "");
    let twice = xlsx(&[("A", &sheet), ("B", &sheet)], "", |name| name.replace("1.xml", "0.XML"));
    assert!(Reader::new().bytes(&twice).unwrap_err().cause.contains("twice"));
    let deep = xlsx(&[("A", &"<a>".repeat(100_000))], "", str::to_owned);
    assert!(Reader::new().bytes(&deep).unwrap_err().cause.contains("too deeply"));
}

#[test]
fn an_opendocument_file_with_a_password_is_refused_by_that_name() {
    let manifest = "<manifest><file-entry><encryption-data/></file-entry></manifest>".to_owned();
    let bytes = archive(&[("META-INF/manifest.xml", manifest), ("content.xml", "?".into())]);
    assert!(Reader::new().bytes(&bytes).unwrap_err().cause.contains("password"));
}
