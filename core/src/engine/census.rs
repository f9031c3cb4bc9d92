//! Censuses: counts that a tally cannot give, so that every stored class must be read.

use super::{Block, Part, ScanProgress, Source, WHOLE};
use crate::Error;
use crate::analysis::distances::Distances;
use crate::code::exchanging_map;
use crate::counting::{CodeCounts, LevelSummary, certificates, exponential_formula_holds};
use crate::family::{Family, Level};
use crate::graph::{Components, Kind, MAX_CANON_VERTICES};
use crate::stabiliser::local::local_group_order;

/// The numbers of orbits of labelled graphs at one level.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct LabelledCounts {
    /// The number of vertices.
    pub n: usize,
    /// The orbits of connected graphs.
    pub connected: u128,
    /// All orbits.
    pub total: u128,
    /// Whether the level's certificate holds, and the total follows from the connected counts.
    pub certified: bool,
}

/// The `lc` classes of one level that have one distance.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct DistanceCounts {
    /// The number of vertices.
    pub n: usize,
    /// The least weight of a word other than the identity.
    pub distance: usize,
    /// The connected classes.
    pub connected: u128,
    /// All classes.
    pub total: u128,
}

/// Counts the labelled orbits of these stored levels, which must start at n = 1.
pub fn labelled<E: From<Error> + Send>(
    source: &dyn Source<E>,
    kind: Kind,
    levels: &[LevelSummary],
    progress: ScanProgress,
) -> Result<Vec<LabelledCounts>, E> {
    let (mut rows, mut all_connected) = (Vec::new(), Vec::new());
    for (&LevelSummary { n, .. }, certificate) in levels.iter().zip(certificates(kind, levels)) {
        let count = |block: &Block| count_labelled_orbits(kind, block);
        let mut sums = [0; 2];
        add_up(source, Level::new(kind, n), count, &mut sums, progress)?;
        let [connected, total] = sums;
        all_connected.push(connected);
        let certified = certificate.holds() && exponential_formula_holds(&all_connected, total);
        rows.push(LabelledCounts { n, connected, total, certified });
    }
    Ok(rows)
}

/// Counts the classes of these stored `lc` levels by distance. Distances with no class are left out.
pub fn by_distance<E: From<Error> + Send>(
    source: &dyn Source<E>,
    family: Family,
    levels: &[LevelSummary],
    progress: ScanProgress,
) -> Result<Vec<DistanceCounts>, E> {
    let mut rows = Vec::new();
    for &LevelSummary { n, .. } in levels {
        let count = |block: &Block| Ok(distances(block)?.into_iter().flatten().map(u128::from));
        let mut sums = vec![[0; 2]; n + 1];
        add_up(source, family.at(n), count, sums.as_flattened_mut(), progress)?;
        for (distance, [connected, total]) in sums.into_iter().enumerate() {
            rows.extend((total > 0).then_some(DistanceCounts { n, distance, connected, total }));
        }
    }
    Ok(rows)
}

/// Counts the classes of codes in these stored `bipartite` levels, which must start at n = 1.
pub fn codes<E: From<Error> + Send>(
    source: &dyn Source<E>,
    levels: &[LevelSummary],
    progress: ScanProgress,
) -> Result<CodeCounts, E> {
    let mut counts = CodeCounts::default();
    for level in levels {
        let mut isodual = [0];
        if level.n % 2 == 0 {
            let count = |block: &Block| Ok([count_isodual(block)?.into()]);
            add_up(source, Level::new(Kind::Bipartite, level.n), count, &mut isodual, progress)?;
        }
        counts.push(&level.tally, isodual[0] as u64)?;
    }
    Ok(counts)
}

/// Adds the numbers that `count` gives for each block of a level to `sums`, entry by entry.
fn add_up<E: From<Error> + Send, T: IntoIterator<Item = u128> + Send>(
    source: &dyn Source<E>,
    level: Level,
    count: impl Fn(&Block) -> Result<T, Error> + Sync,
    sums: &mut [u128],
    progress: ScanProgress,
) -> Result<(), E> {
    let add = |counts: T| {
        sums.iter_mut().zip(counts).for_each(|(sum, count)| *sum += count);
        Ok(())
    };
    source.scan(level, WHOLE, |part: &Part| Ok(count(&part.block)?), add, progress)
}

/// The labelled orbits in a block's connected classes, and in all of them.
///
/// A class holds n!/m labelled orbits, where m is the number of permutations of the vertices that
/// its automorphisms make. That is |Aut| divided by the order of the local group.
pub fn count_labelled_orbits(kind: Kind, block: &Block) -> Result<[u128; 2], Error> {
    kind.check_level(block.n())?;
    let relabellings: u64 = (1..=block.n() as u64).product();
    let (mut counts, mut components, mut reader) = ([0; 2], Components::default(), block.reader());
    while let Some(entry) = reader.next()? {
        if entry.first_child {
            components = Components::of(&reader.parent);
        }
        let orbits = match entry.aut_order {
            1 => relabellings.into(),
            order => {
                u128::from(relabellings)
                    * u128::from(local_group_order(kind, &reader.graph(&entry)))
                    / order
            }
        };
        counts[0] += if components.all_meet(entry.e) { orbits } else { 0 };
        counts[1] += orbits;
    }
    Ok(counts)
}

/// The connected classes of a `bipartite` block whose code is equivalent to its dual.
pub fn count_isodual(block: &Block) -> Result<u64, Error> {
    let mut count = 0;
    for class in block.classes() {
        let class = class?;
        if class.aut_order % 2 == 0 && class.graph.is_connected() {
            count += u64::from(exchanging_map(&class.graph)?.is_some());
        }
    }
    Ok(count)
}

/// For each distance from 0 to n, the connected classes of an `lc` block and all of them.
pub fn distances(block: &Block) -> Result<Vec<[u64; 2]>, Error> {
    Error::check_size(block.n(), MAX_CANON_VERTICES, "a level")?;
    let (mut counts, mut reader) = (vec![[0; 2]; block.n() + 1], block.reader());
    let (mut components, mut distances) = (Components::default(), Distances::default());
    while let Some(entry) = reader.next()? {
        if entry.first_child {
            components = Components::of(&reader.parent);
            distances.load(&reader.parent);
        }
        let [connected, total] = &mut counts[distances.of_child(entry.e)];
        *connected += u64::from(components.all_meet(entry.e));
        *total += 1;
    }
    Ok(counts)
}
