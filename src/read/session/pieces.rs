//! Cutting a text into its commands, answers and assignments. Most files are one piece.

use super::commands;
use super::prompts::{after_answer_label, after_dots, after_prompt, assignment, macaulay2_ring};
use crate::number::parse::quoted;
use crate::read::decoration;
use crate::read::passage::opens;
use crate::read::table::triplets;
use crate::read::{Context, Line, Refusal, Result, numbered_lines, refuse};

/// This is enough for 500×500 entries on a line each.
const MAX_LINES: usize = 300_000;
const MAX_PIECES: usize = 5_000;

#[derive(Default)]
pub(super) struct Piece<'a> {
    /// Whether it follows a prompt.
    pub is_typed: bool,
    /// The variable that it sets or shows.
    pub name: Option<&'a str>,
    /// Its first line, without a prompt but with any `A =`.
    pub heading: &'a str,
    /// Its lines, without prompts, `A =`, comments and rules.
    pub lines: Vec<Line<'a>>,
    /// Whether its brackets are being counted, and how many are open.
    has_brackets: bool,
    depth: usize,
}

/// The pieces of `text` that hold anything. `is_session` says whether it has prompts.
pub(super) fn cut<'a>(
    text: &'a str,
    is_session: bool,
    context: &Context,
) -> Result<Vec<Piece<'a>>> {
    let mut cutter = Cutter::default();
    let mut count = 0;
    for line in numbered_lines(text) {
        check_octave_type(line)?;
        match decoration::comment(line.text) {
            Some(comment) if triplets::is_header(comment) => {
                cutter.add(Line { text: comment, ..line })
            }
            // Octave's files name each variable in a comment.
            Some(comment) if let Some(name) = comment.strip_prefix(" name: ") => {
                cutter.start(false, Some(name.trim()), line.text);
            }
            Some(comment) if !is_session => context.check_aside(line.number, comment)?,
            Some(_) => {}
            None if decoration::is_filler(line.text) => continue,
            None => {
                let code = decoration::before_comment(line.text);
                if !is_session {
                    let comment = line.text[code.len()..].trim_start_matches([' ', '#', '%']);
                    context.check_aside(line.number, comment)?;
                }
                cutter.take(Line { text: code, ..line })?;
            }
        }
        count += 1;
        if count > MAX_LINES {
            return Err(Refusal::oversized(line.number));
        }
        if cutter.finished.len() > MAX_PIECES {
            refuse!(line.number, "the session is past the limit of 5,000 commands and answers");
        }
    }
    cutter.start(false, None, "");
    Ok(cutter.finished)
}

#[derive(Default)]
struct Cutter<'a> {
    finished: Vec<Piece<'a>>,
    current: Piece<'a>,
    /// Whether the last prompt was R's, which continues with `+`.
    in_r: bool,
}

impl<'a> Cutter<'a> {
    fn take(&mut self, line: Line<'a>) -> Result<()> {
        let with = |text| Line { text, ..line };
        // In Python, dots start each further command of a block.
        let next_in_block = after_dots(line.text).filter(|_| self.current.is_typed);
        if let Some(rest) = self.continuation(line.text) {
            self.add(with(rest));
        } else if let Some(command) = after_prompt(line.text).or(next_in_block) {
            self.in_r = line.text.trim_start().starts_with("> ");
            self.command(with(command.trim_end().trim_end_matches('$')));
        } else if let Some(ring) = macaulay2_ring(line.text) {
            self.end_macaulay2_answer(line, ring)?;
        } else if let Some(answer) = after_answer_label(line.text) {
            if !self.has_margin_for(line, answer) {
                self.start(false, self.shown_variable(), answer);
            }
            self.add(with(answer));
        } else if let Some((name, value)) =
            assignment(line.text).filter(|_| self.current.depth == 0)
        {
            if self.has_margin_for(line, value) {
                self.current.name = Some(name);
            } else {
                self.start(false, Some(name), line.text);
            }
            self.add(with(value));
        } else {
            if self.current.is_typed || self.is_over_before(line.text) {
                self.start(false, self.shown_variable(), line.text);
            }
            self.add(line);
        }
        Ok(())
    }

    fn start(&mut self, is_typed: bool, name: Option<&'a str>, heading: &'a str) {
        let next = Piece { is_typed, name, heading, has_brackets: is_typed, ..Piece::default() };
        let ended = std::mem::replace(&mut self.current, next);
        if !ended.lines.is_empty() {
            self.finished.push(ended);
        }
    }

    fn command(&mut self, line: Line<'a>) {
        // In a quotation of Markdown, each row follows a `>`.
        let is_row = |text: &str| !text.trim_start().starts_with(char::is_alphabetic);
        if self.in_r && self.current.is_typed && is_row(self.current.heading) && is_row(line.text) {
            return self.add(line);
        }
        let text = self.start_statement(true, line.text);
        self.add(Line { text, ..line });
    }

    /// Starts a piece for a statement, and returns the part of it that may be a matrix.
    fn start_statement(&mut self, is_typed: bool, statement: &'a str) -> &'a str {
        let (name, value) = assignment(statement).unzip();
        self.start(is_typed, name, statement);
        value.unwrap_or_else(|| commands::subject(statement))
    }

    /// Adds a line to the current piece. Each further statement on it starts another.
    fn add(&mut self, line: Line<'a>) {
        let mut rest = line.text;
        loop {
            let (text, next) = self.current.count_brackets(rest);
            if !decoration::is_filler(text) {
                self.current.lines.push(Line { text, ..line });
            }
            match next.filter(|_| self.finished.len() <= MAX_PIECES) {
                Some(statement) => rest = self.start_statement(self.current.is_typed, statement),
                None => return,
            }
        }
    }

    /// The text with which `line` continues an unfinished command.
    fn continuation(&self, line: &'a str) -> Option<&'a str> {
        let awaits_value = self.current.lines.is_empty() && self.current.name.is_some();
        if !self.current.is_typed || self.current.depth == 0 && !awaits_value {
            return None;
        }
        let start = line.trim_start();
        let marked = after_dots(line)
            .or_else(|| start.strip_prefix("+ ").filter(|_| self.in_r))
            .or_else(|| start.strip_prefix("> "));
        marked.or_else(|| after_prompt(line).is_none().then_some(line))
    }

    /// The variable whose value an answer to the current command would be.
    fn shown_variable(&self) -> Option<&'a str> {
        let command = Some(&self.current).filter(|piece| piece.is_typed)?;
        command.name.or_else(|| commands::shown_variable(command.heading))
    }

    /// Whether the label before `value` stands beside a middle row of the current piece, as in a displayed formula.
    fn has_margin_for(&self, line: Line, value: &str) -> bool {
        let Some(above) = self.current.lines.last() else { return false };
        let margin = above.text.len() - above.text.trim_start().len();
        let label = line.text.len() - value.len();
        let is_near = line.number - above.number <= 4 && !value.trim().is_empty();
        let is_framed = value.trim_start().starts_with(['[', '|'])
            && above.text.trim_start().starts_with(['[', '|']);
        let is_adjacent = line.number == above.number + 1;
        !self.current.is_typed && is_near && margin >= label && (is_framed || is_adjacent)
    }

    /// Whether the brackets of the current piece have closed, and `line` is no further row.
    fn is_over_before(&self, line: &str) -> bool {
        let start = line.trim_start();
        let is_new = start.starts_with(char::is_alphabetic)
            || start.starts_with("[[")
            || start.starts_with("{{");
        self.current.has_brackets && self.current.depth == 0 && is_new
    }

    /// Macaulay2 follows a matrix with its type, whose exponents stand on the line above.
    fn end_macaulay2_answer(&mut self, line: Line<'a>, ring: &str) -> Result<()> {
        if !["ZZ", "QQ", "RR"].contains(&ring) {
            let ring = quoted(ring);
            refuse!(line.number, "a matrix over the ring {ring} is not read; lift it to ZZ or QQ");
        }
        let is_exponents =
            |above: &mut Line| above.number + 1 == line.number && !above.text.contains('|');
        self.current.lines.pop_if(is_exponents);
        self.start(false, None, "");
        Ok(())
    }
}

impl<'a> Piece<'a> {
    /// Follows the brackets of `text` to the end of its statement. Returns that, and any statement after it.
    fn count_brackets(&mut self, text: &'a str) -> (&'a str, Option<&'a str>) {
        self.has_brackets |= opens(text);
        if !self.has_brackets {
            return (text, None);
        }
        let mut in_quotes = false;
        for (at, byte) in text.bytes().enumerate() {
            match byte {
                b'"' => in_quotes = !in_quotes,
                _ if in_quotes => {}
                b'(' | b'[' | b'{' => self.depth += 1,
                b')' | b']' | b'}' => self.depth = self.depth.saturating_sub(1),
                b';' if self.depth == 0
                    && text[at + 1..].trim_start().starts_with(char::is_alphabetic) =>
                {
                    return (&text[..at], Some(&text[at + 1..]));
                }
                _ => {}
            }
        }
        (text, None)
    }
}

/// Octave's other types list their entries in ways that could pass for a table.
fn check_octave_type(line: Line) -> Result<()> {
    let kind = line.text.strip_prefix("# type: ").unwrap_or_default().trim();
    if kind.ends_with(" matrix") && !matches!(kind, "float matrix" | "global matrix") {
        refuse!(line.number, "Octave's {} is not read; save full(double(A)) instead", quoted(kind));
    }
    Ok(())
}
