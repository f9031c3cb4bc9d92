//! What a family's level will cost. No formula gives that, so a few of its parents are extended.

use super::{Block, Engine, thread_cpu_time};
use crate::Error;
use crate::family::Family;
use std::sync::atomic::AtomicBool;

/// About as many bytes of a block as four parents take.
const STRETCH: usize = 8;

/// The sums over the parents that were tried.
#[derive(Debug, Clone, Copy, Default)]
pub struct Sample {
    /// Their number.
    pub parents: u64,
    /// Their children.
    pub classes: u64,
    /// The room that those take in blocks.
    pub bytes: u64,
    /// The CPU time that they took.
    pub seconds: f64,
}

impl Sample {
    /// Adds a few neighbouring parents, from a random place in a block.
    pub fn add(
        &mut self,
        engine: &mut Engine,
        family: Family,
        parents: &Block,
        random: &mut fastrand::Rng,
        stop: &AtomicBool,
    ) -> Result<(), Error> {
        let start = random.usize(..=parents.bytes().len() / STRETCH) * STRETCH;
        let mut timed = |range| {
            let before = thread_cpu_time();
            let piece = engine.compute(family, parents, range, stop)?;
            Ok::<_, Error>((piece, (thread_cpu_time() - before).as_secs_f64()))
        };
        // An empty range shows the time that it takes to get to the place.
        let ((_, reading), (piece, seconds)) =
            (timed(start..start)?, timed(start..start + STRETCH)?);
        self.parents += piece.tally.extended().iter().map(|entry| entry.parents).sum::<u64>();
        self.classes += piece.tally.total();
        self.bytes += piece.byte_count() as u64;
        self.seconds += (seconds - reading).max(0.0);
        Ok(())
    }
}
