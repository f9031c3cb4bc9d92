//! Listing a level or a family without a store.

use super::block::Class;
use super::extend::{Sink, Wanted};
use super::stream::{Brood, Parents, Stage, Workshop};
use crate::Error;
use crate::family::{Family, Level, Restrictions};
use crate::graph::{Kind, SmallGraph};
use rayon::ThreadPool;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// Parts are cut at the first level that has this many classes for each of them.
const CLASSES_PER_PART: u64 = 1000;

/// Which classes [`generate`] lists. The default is all of them.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Selection {
    /// The family.
    pub restrictions: Restrictions,
    /// Only the connected classes.
    pub connected: bool,
    /// Only part R of M, from 0. The parts, in order, make up the whole.
    pub part: Option<(u64, u64)>,
    /// The *obstructions* in place of the members: the classes outside the family whose one-vertex
    /// minors are all inside. Distance and type have none, as minors do not inherit them.
    pub obstructions: bool,
}

/// Lists the classes with `n` vertices, in the order of an export. It computes on all cores, a little
/// ahead of the reader, and its memory does not grow with the number of classes.
///
/// ```
/// use orbitgen_core::{Kind, Selection, generate};
///
/// let mut selection = Selection::default();
/// assert_eq!(generate(Kind::Lc, 6, &selection)?.count(), 26);
///
/// selection.restrictions.min_distance = Some(4);
/// let best: Vec<_> = generate(Kind::Lc, 6, &selection)?.collect::<Result<_, _>>()?;
/// assert_eq!((best.len(), best[0].aut_order), (1, 2160)); // The hexacode.
/// # Ok::<(), orbitgen_core::Error>(())
/// ```
pub fn generate(kind: Kind, n: usize, selection: &Selection) -> Result<Classes, Error> {
    let (stage, stop) = last_stage(None, kind, n, selection, Brood::new(selection.connected))?;
    Ok(Classes { classes: Brood::flatten(stage), stop })
}

/// The iterator of [`generate`]. Nothing follows an error. Dropping it ends the computation.
pub struct Classes {
    classes: Parents,
    stop: StopOnDrop,
}

impl Classes {
    /// A flag that any thread may set. The iterator then soon ends, with [`Error::Stopped`].
    pub fn stop_flag(&self) -> Arc<AtomicBool> {
        self.stop.0.clone()
    }
}

impl Iterator for Classes {
    type Item = Result<Class, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let class = self.classes.next()?;
        Some(class.map(|(graph, aut_order)| Class { graph: graph.to_graph(), aut_order }))
    }
}

pub(crate) struct StopOnDrop(pub Arc<AtomicBool>);

impl Drop for StopOnDrop {
    fn drop(&mut self) {
        self.0.store(true, Relaxed);
    }
}

/// The stage that passes the selection, but for its `connected`, to copies of a sink.
pub(crate) fn last_stage<S: Sink + Clone + Send + 'static>(
    pool: Option<Arc<ThreadPool>>,
    kind: Kind,
    n: usize,
    selection: &Selection,
    sink: S,
) -> Result<(Stage<S>, StopOnDrop), Error> {
    let level @ Level { family, .. } =
        Family::new(kind, &selection.restrictions)?.at(n).checked()?;
    if selection.obstructions && (family.is_whole() || !family.restrictions().is_minor_closed()) {
        let rule =
            "obstructions need a graph to avoid or a greatest width, and no distance or type";
        return Err(Error::NotAllowed(rule.into()));
    }
    let part @ (index, count) = selection.part.unwrap_or((0, 1));
    if index >= count {
        return Err(Error::NotAllowed(format!(
            "there is no part {index} of {count}: they count from 0"
        )));
    }
    let workshop = Arc::new(Workshop::new(pool));
    // Cutting a part takes a count of some level, which waits until the first class is asked for.
    let shared = workshop.clone();
    let parents = std::iter::once(()).flat_map(move |()| {
        part_of(&shared, level.parents(), part)
            .unwrap_or_else(|error| Box::new([Err(error)].into_iter()))
    });
    let wanted = if selection.obstructions { Wanted::Obstructions } else { Wanted::Members };
    let stage = Stage::new(&workshop, wanted(family), Box::new(parents), sink);
    Ok((stage, StopOnDrop(workshop.stop.clone())))
}

/// The classes of a level that descend from one of `count` equal runs of a lower level.
fn part_of(
    workshop: &Arc<Workshop>,
    level: Level,
    (index, count): (u64, u64),
) -> Result<Parents, Error> {
    let mut descent: Vec<Level> =
        std::iter::successors(Some(level), |level| Some(level.parents())).take(level.n).collect();
    descent.reverse();
    let stage = |parents, level: &Level| {
        Stage::new(workshop, Wanted::Members(level.family), parents, Brood::new(false))
    };
    let descend = |parents: Parents, levels: &[Level]| {
        levels.iter().fold(parents, |parents, level| Brood::flatten(stage(parents, level)))
    };
    let from_root =
        |levels| descend(Box::new([Ok((SmallGraph::default(), 1))].into_iter()), levels);

    let (mut cut, mut total) = (0, 1);
    while count > 1 && cut < level.n && total / CLASSES_PER_PART < count {
        let sizes =
            stage(from_root(&descent[..cut]), &descent[cut]).map(|brood| Ok(brood?.len() as u64));
        (cut, total) = (cut + 1, sizes.sum::<Result<u64, Error>>()?);
    }
    let bound = |index: u64| (u128::from(total) * u128::from(index) / u128::from(count)) as usize;
    let (start, end) = (bound(index), bound(index + 1));
    let run = from_root(&descent[..cut]).take(end).enumerate();
    let run = run.filter(move |(position, class)| *position >= start || class.is_err());
    Ok(descend(Box::new(run.map(|(_, class)| class)), &descent[cut..]))
}
