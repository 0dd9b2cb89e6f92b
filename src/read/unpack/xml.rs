//! The XML of a workbook, as a sequence of tags and text. Names come without their namespaces.

use crate::read::refusal::{Refusal, Result};
use quick_xml::escape::resolve_predefined_entity;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};
use std::fmt::Display;

pub(super) enum Step<'a> {
    Open(&'a str, Attributes<'a>),
    Close(&'a str),
    Text(&'a str),
}

pub(super) struct Attributes<'a>(&'a BytesStart<'a>);

impl Attributes<'_> {
    pub fn get(&self, name: &str) -> Option<String> {
        let mut all = self.0.attributes();
        // The check for repeated names takes quadratic time.
        all.with_checks(false);
        let mut all = all.map_while(Result::ok);
        let found = all.find(|attribute| attribute.key.local_name().into_inner() == name)?;
        Some(found.normalized_value(XmlVersion::Implicit1_0).ok()?.into_owned())
    }

    pub fn number(&self, name: &str) -> Option<usize> {
        self.get(name)?.parse().ok()
    }
}

/// Shows each step of the document to `visit`. An empty element opens and closes.
pub(super) fn walk(xml: &[u8], visit: &mut dyn FnMut(Step) -> Result<()>) -> Result<()> {
    let mut reader = Reader::from_str(str::from_utf8(xml).map_err(damaged)?);
    reader.config_mut().expand_empty_elements = true;
    loop {
        match reader.read_event().map_err(damaged)? {
            Event::Start(tag) => {
                visit(Step::Open(tag.local_name().into_inner(), Attributes(&tag)))?
            }
            Event::End(tag) => visit(Step::Close(tag.local_name().into_inner()))?,
            Event::Text(text) => visit(Step::Text(&text))?,
            Event::CData(text) => visit(Step::Text(&text))?,
            Event::GeneralRef(entity) => match entity.resolve_char_ref().map_err(damaged)? {
                Some(character) => visit(Step::Text(character.encode_utf8(&mut [0; 4])))?,
                None => visit(Step::Text(resolve_predefined_entity(&entity).unwrap_or("?")))?,
            },
            Event::Eof => return Ok(()),
            _ => {}
        }
    }
}

pub(super) fn damaged(cause: impl Display) -> Refusal {
    Refusal::damaged("workbook", cause)
}
