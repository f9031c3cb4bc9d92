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

/// A line without its comment and the space around it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Line {
    pub number: usize,
    pub text: String,
}

impl Line {
    pub fn error(&self, cause: impl ToString) -> ParseError {
        ParseError::new(self.number, cause)
    }
}

/// The lines that hold something.
pub(crate) struct Lines<'a> {
    reader: Box<dyn BufRead + 'a>,
    number: usize,
    after_return: bool,
    ended: bool,
}

impl<'a> Lines<'a> {
    pub fn new(reader: impl Read + 'a) -> Result<Self, ParseError> {
        let reader = utf8(reader).map_err(|error| ParseError::new(1, error))?;
        Ok(Self { reader, number: 0, after_return: false, ended: false })
    }

    /// The remaining lines after `first`, for formats in which a file is one object.
    pub fn gather(
        &mut self,
        first: impl IntoIterator<Item = Line>,
    ) -> Result<Vec<Line>, ParseError> {
        let (mut lines, mut bytes) = (Vec::from_iter(first), 0);
        for line in self {
            let line = line?;
            bytes += line.text.len() + 1;
            if bytes > MAX_LINE_BYTES {
                return Err(
                    line.error(format!("one object cannot take more than {MAX_LINE_BYTES} bytes"))
                );
            }
            lines.push(line);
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

impl Iterator for Lines<'_> {
    type Item = Result<Line, ParseError>;

    fn next(&mut self) -> Option<Self::Item> {
        while !self.ended {
            self.number += 1;
            match self.raw_line() {
                Ok(Some(bytes)) => {
                    // Bytes of another encoding are harmless in comments, and errors elsewhere.
                    let whole = String::from_utf8_lossy(&bytes);
                    let padding = |c: char| {
                        c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{1a}')
                    };
                    let text = whole.split('#').next().unwrap_or_default().trim_matches(padding);
                    let comment = whole.find('#').map_or("", |start| &whole[start..]);
                    if let Some(error) =
                        SPREADSHEET_ERRORS.iter().find(|&error| comment.starts_with(error))
                    {
                        self.ended = true;
                        return Some(Err(ParseError::new(
                            self.number,
                            format!("a cell holds the error {error}"),
                        )));
                    }
                    // A spreadsheet saves an empty row as its separators.
                    if !text.chars().all(|c| matches!(c, ',' | ';') || c.is_whitespace()) {
                        return Some(Ok(Line { number: self.number, text: text.into() }));
                    }
                }
                Ok(None) => self.ended = true,
                Err(error) => {
                    self.ended = true;
                    return Some(Err(ParseError::new(self.number, error)));
                }
            }
        }
        None
    }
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
