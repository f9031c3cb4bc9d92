//! Reads binary codes.

use crate::code::Code;
use crate::formats::input::table;
use crate::formats::text::{Lines, ParseError};
use std::io::Read;

impl Code {
    /// Reads a generator matrix: rows of digits, perhaps with separators or a computer algebra
    /// system's brackets. For a parity-check matrix, take the [`dual`](Self::dual) of the result.
    pub fn read(reader: impl Read) -> Result<Self, ParseError> {
        let lines = Lines::new(reader)?.gather([])?;
        if lines.is_empty() {
            return Err(ParseError::new(
                1,
                "there is no matrix; write the zero code as a row of zeros",
            ));
        }
        let rows = table::rows(&lines)?;
        let bits = table::bit_rows(&rows)?;
        let packed =
            bits.iter().map(|row| row.iter().rfold(0, |packed, &bit| packed << 1 | u64::from(bit)));
        Self::new(bits[0].len(), packed).map_err(|error| rows[0].error(error))
    }
}
