//! Text files as people save them: UTF-8 or UTF-16, with any line ends, comments and blank lines.

use encoding_rs::{UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;
use std::io::{self, BufRead, BufReader, Cursor, Read};

/// The longest line, in bytes: room for a hex truth table or a matrix on one line.
const MAX_LINE_BYTES: usize = 4 << 20;

/// A spreadsheet writes these in a cell that has failed. They must not be taken for comments, because
/// that would silently drop the rest of the row.
const SPREADSHEET_ERRORS: [&str; 7] =
    ["#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!"];

/// What is wrong with the input, and where.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("line {line}: {cause}")]
#[non_exhaustive]
pub struct ParseError {
    /// Counted from 1.
    pub line: usize,
    /// What is wrong there.
    pub cause: String,
}

impl ParseError {
    pub(crate) fn new(line: usize, cause: impl ToString) -> Self {
        Self { line, cause: cause.to_string() }
    }
}

/// A line that holds more than white space.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Line {
    pub number: usize,
    /// Without the space around it, and without any `#` comment.
    pub text: String,
}

impl Line {
    pub fn error(&self, cause: impl ToString) -> ParseError {
        ParseError::new(self.number, cause)
    }

    /// The same line with other text, such as a part of its own.
    pub fn with_text(&self, text: &str) -> Self {
        Self { number: self.number, text: text.trim().into() }
    }
}

/// The lines that hold something.
pub(crate) struct Lines<'a> {
    reader: Box<dyn BufRead + 'a>,
    number: usize,
    after_return: bool,
    started: bool,
    ended: bool,
    /// In XML a `#` starts no comment.
    is_xml: bool,
    /// The line of a Markdown fence that is still open.
    fence: Option<usize>,
}

impl<'a> Lines<'a> {
    pub fn new(reader: impl Read + 'a) -> Result<Self, ParseError> {
        let reader = utf8(reader).map_err(|error| ParseError::new(1, error))?;
        Ok(Self {
            reader,
            number: 0,
            after_return: false,
            started: false,
            ended: false,
            is_xml: false,
            fence: None,
        })
    }

    /// `first` and all the remaining lines, for formats that are read as a whole.
    pub fn gather(
        &mut self,
        first: impl IntoIterator<Item = Line>,
    ) -> Result<Vec<Line>, ParseError> {
        self.gather_while(first, |_| true)
    }

    /// `first`, and further lines for as long as `goes_on` says so of the last one taken.
    pub fn gather_while(
        &mut self,
        first: impl IntoIterator<Item = Line>,
        mut goes_on: impl FnMut(&Line) -> bool,
    ) -> Result<Vec<Line>, ParseError> {
        let (mut lines, mut bytes) = (Vec::new(), 0);
        for line in first.into_iter().map(Ok).chain(self) {
            let line = line?;
            bytes += line.text.len() + 1;
            if bytes > MAX_LINE_BYTES + 1 {
                return Err(
                    line.error(format!("one object cannot take more than {MAX_LINE_BYTES} bytes"))
                );
            }
            let is_last = !goes_on(&line);
            lines.push(line);
            if is_last {
                break;
            }
        }
        Ok(lines)
    }

    /// The next line's bytes. It may end in LF, CRLF or CR.
    fn raw_line(&mut self) -> io::Result<Option<Vec<u8>>> {
        let mut line = Vec::new();
        loop {
            let buffer = self.reader.fill_buf()?;
            if buffer.is_empty() {
                return Ok((!line.is_empty()).then_some(line));
            }
            if std::mem::take(&mut self.after_return) && buffer[0] == b'\n' {
                self.reader.consume(1);
                continue;
            }
            let end = buffer.iter().position(|byte| matches!(byte, b'\n' | b'\r'));
            let length = end.unwrap_or(buffer.len());
            line.extend_from_slice(&buffer[..length]);
            if line.len() > MAX_LINE_BYTES {
                return Err(io::Error::other(format!(
                    "the line is longer than {MAX_LINE_BYTES} bytes"
                )));
            }
            self.after_return = buffer.get(length) == Some(&b'\r');
            self.reader.consume(length + usize::from(end.is_some()));
            if end.is_some() {
                return Ok(Some(line));
            }
        }
    }
}

impl Lines<'_> {
    /// What a line holds, if anything.
    fn content(&mut self, bytes: &[u8]) -> Result<Option<Line>, String> {
        // Bytes of another encoding are harmless in comments, and errors elsewhere.
        let whole = String::from_utf8_lossy(bytes);
        let padding =
            |c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{1a}');
        let mut text = whole.trim_matches(padding);
        if !self.started {
            self.is_xml = text.starts_with("<?xml")
                || text.starts_with("<graphml")
                || text.starts_with("<svg");
        }
        if let Some(start) = comment_start(text).filter(|_| !self.is_xml) {
            if let Some(error) =
                SPREADSHEET_ERRORS.iter().find(|&error| text[start..].starts_with(error))
            {
                return Err(format!("a cell holds the error {error}"));
            }
            text = text[..start].trim_matches(padding);
        }
        // Excel's note of the delimiter, which is detected anyway.
        if !self.started && text.strip_prefix("sep=").is_some_and(|rest| rest.len() < 2) {
            return Ok(None);
        }
        if is_fence(text) {
            self.fence = self.fence.xor(Some(self.number));
            return Ok(None);
        }
        // A spreadsheet saves an empty row as its separators.
        let is_empty = text.chars().all(|c| matches!(c, ',' | ';') || c.is_whitespace());
        Ok((!is_empty).then(|| Line { number: self.number, text: without_prompt(text).into() }))
    }
}

impl Iterator for Lines<'_> {
    type Item = Result<Line, ParseError>;

    fn next(&mut self) -> Option<Self::Item> {
        while !self.ended {
            self.number += 1;
            let content = match self.raw_line() {
                Ok(Some(bytes)) => self.content(&bytes),
                Ok(None) => {
                    self.ended = true;
                    return self.fence.map(|line| {
                        Err(ParseError::new(
                            line,
                            "this ``` is not closed, so the text may be cut short",
                        ))
                    });
                }
                Err(error) => Err(error.to_string()),
            };
            if let Some(line) = content.transpose() {
                (self.started, self.ended) = (true, line.is_err());
                return Some(line.map_err(|cause| ParseError::new(self.number, cause)));
            }
        }
        None
    }
}

/// The first `#` that is not between a pair of quotes.
fn comment_start(text: &str) -> Option<usize> {
    let mut from = text.contains('#').then_some(0)?;
    loop {
        let found = from + text[from..].find(['#', '"', '\''])?;
        let (mark, rest) = text[found..].split_at(1);
        // An apostrophe, as in "Bob's", opens nothing.
        let opens = mark == "\"" || !text[..found].ends_with(char::is_alphanumeric);
        match rest.find(mark) {
            _ if mark == "#" => return Some(found),
            Some(length) if opens => from = found + length + 2,
            _ => from = found + 1,
        }
    }
}

/// Whether the line opens or closes a block of code in Markdown. graph6 that starts so is longer.
fn is_fence(text: &str) -> bool {
    let language = text.strip_prefix("```").or_else(|| text.strip_prefix("~~~"));
    language.is_some_and(|name| {
        name.len() < 16 && name.chars().all(|c| c.is_ascii_alphanumeric() || " +-".contains(c))
    })
}

/// Takes off what Python, Sage, GAP, Julia, IPython or Mathematica put before a line.
fn without_prompt(text: &str) -> &str {
    if !text.contains(' ') {
        return text;
    }
    let numbered = || {
        let rest = text.strip_prefix("Out[")?.trim_start_matches(|c: char| c.is_ascii_digit());
        rest.strip_prefix("]: ").or_else(|| rest.strip_prefix("]= "))
    };
    let prompts = [">>> ", "sage: ", "gap> ", "julia> "];
    prompts
        .iter()
        .find_map(|prompt| text.strip_prefix(prompt))
        .or_else(numbered)
        .map_or(text, str::trim_start)
}

/// Users' text in a message: quoted, and cut short.
pub(crate) fn quoted(text: &str) -> String {
    let start: String = text.chars().take(30).collect();
    format!("{start:?}{}", if start.len() < text.len() { "…" } else { "" })
}

/// A whole file as a string, without its byte-order mark.
pub fn decode(bytes: &[u8]) -> io::Result<String> {
    let text = io::read_to_string(utf8(bytes)?)?;
    Ok(text.trim_start_matches('\u{feff}').to_owned())
}

/// Recodes UTF-16, which shows in a byte-order mark or in the zero byte of its first character.
fn utf8<'a>(mut reader: impl Read + 'a) -> io::Result<Box<dyn BufRead + 'a>> {
    let mut start = Vec::new();
    reader.by_ref().take(2).read_to_end(&mut start)?;
    let encoding = match start[..] {
        [0xff, 0xfe] | [1..=0xff, 0] => Some(UTF_16LE),
        [0xfe, 0xff] | [0, 1..=0xff] => Some(UTF_16BE),
        [0x1f, 0x8b] => {
            return Err(io::Error::other("the file is compressed with gzip: pipe it through zcat"));
        }
        _ => None,
    };
    let whole = Cursor::new(start).chain(reader);
    if encoding.is_none() {
        return Ok(Box::new(BufReader::new(whole)));
    }
    let units = WholeUnits { reader: whole, odd: false };
    Ok(Box::new(BufReader::new(DecodeReaderBytesBuilder::new().encoding(encoding).build(units))))
}

/// Refuses UTF-16 that ends in the middle of a two-byte unit. The decoder would only mark the place.
struct WholeUnits<R> {
    reader: R,
    odd: bool,
}

impl<R: Read> Read for WholeUnits<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.reader.read(buffer)?;
        self.odd ^= length % 2 == 1;
        if length == 0 && self.odd && !buffer.is_empty() {
            return Err(io::Error::other("the UTF-16 text is cut short"));
        }
        Ok(length)
    }
}
