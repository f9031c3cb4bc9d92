//! Many classes as graph6 text, without building each graph.

use crate::Error;
use crate::engine::generate::{Selection, last_stage};
use crate::engine::{Block, Child, Filter, Order, Sink};
use crate::formats::graph6::encode;
use crate::graph::{Components, Kind, SmallGraph};
use rayon::ThreadPool;
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

/// The lines of one parent's children differ only in the last column.
struct Template {
    /// The line of the child for the empty set, with room after it.
    line: [u8; 64],
    length: usize,
    /// The byte in which the last column starts, and the bits of it that come before.
    first_byte: usize,
    skipped: usize,
}

impl Template {
    fn of(parent: &SmallGraph) -> Self {
        let (text, mut line) = (encode(&parent.child(0).to_graph()), [b'\n'; 64]);
        line[..text.len()].copy_from_slice(text.as_bytes());
        let start = parent.n * parent.n.saturating_sub(1) / 2;
        Self { line, length: text.len() + 1, first_byte: 1 + start / 6, skipped: start % 6 }
    }

    #[inline(always)]
    fn write(&self, e: u32, text: &mut Vec<u8>) {
        // The column's bits are zero in the template, so adding them cannot carry.
        let column = u64::from(e).reverse_bits() >> self.skipped;
        let added =
            (0..5).fold(0, |added, i| added | (column >> (58 - 6 * i) & 0b11_1111) << (8 * i));
        let start = text.len();
        text.extend_from_slice(&self.line);
        let last = self.line[self.first_byte..]
            .first_chunk()
            .map_or(0, |&bytes| u64::from_le_bytes(bytes));
        text[start + self.first_byte..][..8].copy_from_slice(&(last + added).to_le_bytes());
        text.truncate(start + self.length);
    }
}

impl Block {
    /// Appends a line for each class in `range` that passes the filter.
    pub fn write_graph6(
        &self,
        range: Range<u64>,
        filter: &Filter,
        text: &mut Vec<u8>,
    ) -> Result<(), Error> {
        let mut template = Template::of(&SmallGraph::default());
        self.for_each_passing(range, filter, |_, reader, entry| {
            if entry.first_child {
                template = Template::of(&reader.parent);
            }
            template.write(entry.e, text);
        })
    }
}

/// A run of classes.
#[derive(Clone)]
pub struct Lines {
    only_connected: bool,
    /// A line of graph6 for each.
    pub text: Vec<u8>,
    /// The order of each one's group, if those are wanted.
    pub aut_orders: Option<Vec<u128>>,
}

impl Sink for Lines {
    fn take(
        &mut self,
        parent: &SmallGraph,
        components: &Components,
        children: &[Child<impl Order>],
    ) {
        if children.is_empty() {
            return;
        }
        let template = Template::of(parent);
        for child in
            children.iter().filter(|child| !self.only_connected || components.all_meet(child.e))
        {
            template.write(child.e, &mut self.text);
            if let Some(orders) = &mut self.aut_orders {
                orders.push(child.aut_order.into());
            }
        }
    }
}

/// As [`generate`](crate::generate), but it gives runs of classes, and then the flag that stops them.
/// Without a pool of threads it uses rayon's global one.
pub fn generate_lines(
    pool: Option<Arc<ThreadPool>>,
    kind: Kind,
    n: usize,
    selection: &Selection,
    with_orders: bool,
) -> Result<(impl Iterator<Item = Result<Lines, Error>> + Send + use<>, Arc<AtomicBool>), Error> {
    let aut_orders = with_orders.then(Vec::new);
    let lines = Lines { only_connected: selection.connected, text: Vec::new(), aut_orders };
    let (stage, stop) = last_stage(pool, kind, n, selection, lines)?;
    let flag = stop.0.clone();
    // The iterator owns `stop`, so that dropping it ends the work.
    Ok((stage.inspect(move |_| _ = (&stop,)), flag))
}
