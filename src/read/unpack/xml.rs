//! The XML of a workbook, as a tree. Names come without their namespaces.

use crate::read::{Refusal, Result};
use quick_xml::escape::resolve_predefined_entity;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};
use std::borrow::Cow;
use std::fmt::Display;

/// These limits bound the memory of a tree, and every recursion over it. A 500×500 sheet has 1,250,000 tags and texts.
const MAX_EVENTS: usize = 8_000_000;
const MAX_DEPTH: usize = 100;

pub(super) enum Node<'a> {
    Element(BytesStart<'a>, Box<[Node<'a>]>),
    Text(Cow<'a, str>),
}

/// The root element of a document.
pub(super) fn parse(xml: &[u8]) -> Result<Node<'_>> {
    let mut reader = Reader::from_str(str::from_utf8(xml).map_err(damaged)?);
    reader.config_mut().expand_empty_elements = true;
    // Each element that is not closed yet, with its children so far.
    let mut open: Vec<(BytesStart, Vec<Node>)> = vec![];
    for _ in 0..MAX_EVENTS {
        let node = match reader.read_event().map_err(damaged)? {
            Event::Start(_) if open.len() == MAX_DEPTH => break,
            Event::Start(tag) => {
                open.push((tag, vec![]));
                continue;
            }
            Event::End(_) if let Some((tag, all)) = open.pop() => Node::Element(tag, all.into()),
            Event::Text(text) => Node::Text(text.into_inner()),
            Event::CData(text) => Node::Text(text.into_inner()),
            Event::GeneralRef(entity) => match entity.resolve_char_ref().map_err(damaged)? {
                Some(character) => Node::Text(character.to_string().into()),
                None => Node::Text(resolve_predefined_entity(&entity).unwrap_or("?").into()),
            },
            Event::Eof => return Err(damaged("its XML ends too soon")),
            _ => continue,
        };
        match (open.last_mut(), &node) {
            (Some((_, siblings)), _) => siblings.push(node),
            (None, Node::Element(..)) => return Ok(node),
            (None, Node::Text(_)) => {}
        }
    }
    Err(Refusal::new("the XML of the workbook is too large, or nested too deeply, for a table"))
}

impl Node<'_> {
    /// The name of an element. Text has the empty name.
    pub fn name(&self) -> &str {
        if let Self::Element(tag, _) = self { tag.local_name().into_inner() } else { "" }
    }

    pub fn children(&self) -> &[Self] {
        if let Self::Element(_, children) = self { children } else { &[] }
    }

    /// The outermost elements of this name within this one, in the order of the document.
    pub fn all(&self, name: &str) -> Vec<&Self> {
        let within = |child| if Self::name(child) == name { vec![child] } else { child.all(name) };
        self.children().iter().flat_map(within).collect()
    }

    pub fn child(&self, name: &str) -> Option<&Self> {
        self.children().iter().find(|child| child.name() == name)
    }

    /// All the text within.
    pub fn text(&self) -> String {
        let Self::Text(text) = self else {
            return self.children().iter().map(Self::text).collect();
        };
        text.to_string()
    }

    /// The value of an attribute, or the empty text if there is none.
    pub fn get(&self, name: &str) -> String {
        let Self::Element(tag, _) = self else { return String::new() };
        let mut all = tag.attributes();
        // The check for repeated names takes quadratic time.
        let mut all = all.with_checks(false).map_while(Result::ok);
        let found = all.find(|attribute| attribute.key.local_name().into_inner() == name);
        let value = found.and_then(|found| found.normalized_value(XmlVersion::Implicit1_0).ok());
        value.unwrap_or_default().into_owned()
    }

    pub fn number(&self, name: &str) -> Option<usize> {
        self.get(name).parse().ok()
    }

    /// The value of a boolean attribute, if it is there.
    pub fn flag(&self, name: &str) -> Option<bool> {
        let value = Some(self.get(name)).filter(|value| !value.is_empty())?;
        Some(value == "1" || value == "true")
    }
}

pub(super) fn damaged(cause: impl Display) -> Refusal {
    Refusal::damaged("workbook", cause)
}
