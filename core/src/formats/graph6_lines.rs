//! A block as graph6 text, without building each graph.

use crate::Error;
use crate::engine::{Block, Filter};
use crate::formats::graph6::encode;
use std::ops::Range;

impl Block {
    /// Appends a line for each class in `range` that passes the filter.
    pub fn write_graph6(
        &self,
        range: Range<u64>,
        filter: &Filter,
        text: &mut Vec<u8>,
    ) -> Result<(), Error> {
        let m = self.n().saturating_sub(1);
        // The lines of one parent's children differ only in the last column, which starts at this bit.
        let column_start = m * m.saturating_sub(1) / 2;
        let (first_byte, skipped) = (1 + column_start / 6, column_start % 6);
        let mut line = [0; 64];
        let mut length = 0;
        self.for_each_passing(range, filter, |_, reader, entry| {
            if entry.first_child {
                let template = encode(&reader.parent.child(0).to_graph()) + "\n";
                length = template.len();
                line[..length].copy_from_slice(template.as_bytes());
            }
            // The column's bits are zero in the template, so adding them cannot carry.
            let column = u64::from(entry.e).reverse_bits() >> skipped;
            let start = text.len();
            text.extend_from_slice(&line);
            for (index, byte) in text[start + first_byte..][..5].iter_mut().enumerate() {
                *byte += (column >> (58 - 6 * index)) as u8 & 0b11_1111;
            }
            text.truncate(start + length);
        })
    }
}
