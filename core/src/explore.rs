//! Searching a tree on all cores, with progress and a way to stop.

use crate::Error;
use crate::simd::Backend;
use rayon::prelude::*;
use std::collections::VecDeque;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// Follows a long search. It is called often, from any thread, with the part that is done, from 0 to
/// 1. It returns whether to go on; if not, the search ends with [`Error::Stopped`].
///
/// `&|_| true` watches nothing.
pub type Watcher<'a> = &'a (dyn Fn(f64) -> bool + Sync);

/// The top of a tree is cut into this many parts, for threads to share and for progress.
const PARTS: usize = 2000;

/// The watcher is called after this many nodes.
const WATCH_EVERY: usize = 512;

pub(crate) trait Tree: Sync {
    type Node: Copy + Send + Sync;
    /// What each thread keeps for itself.
    type Scratch: Default;

    /// Appends a node's children, or returns true if the node is the one that is sought. Mark it
    /// `#[inline(always)]`, so that it is compiled for each instruction set.
    fn expand(
        &self,
        node: &Self::Node,
        scratch: &mut Self::Scratch,
        children: &mut Vec<Self::Node>,
    ) -> bool;
}

/// Expands every node, or as many as it takes to meet one that is sought.
pub(crate) fn explore<T: Tree>(
    tree: &T,
    root: T::Node,
    watcher: Watcher,
) -> Result<Option<T::Node>, Error> {
    let (mut parts, mut scratch, mut children) =
        (VecDeque::from([root]), T::Scratch::default(), Vec::new());
    while parts.len() < PARTS {
        let Some(node) = parts.pop_front() else { return Ok(None) };
        if !watcher(0.0) {
            return Err(Error::Stopped);
        }
        if expand(tree, &node, &mut scratch, &mut children) {
            return Ok(Some(node));
        }
        parts.extend(children.drain(..));
    }

    let (next, done, end) = (AtomicUsize::new(0), AtomicUsize::new(0), OnceLock::new());
    (0..rayon::current_num_threads()).into_par_iter().for_each(|_| {
        let (mut scratch, mut open, mut nodes) = (T::Scratch::default(), Vec::new(), 0);
        while let Some(&part) = parts.get(next.fetch_add(1, Relaxed)) {
            open.push(part);
            while let Some(node) = open.pop() {
                nodes += 1;
                if nodes % WATCH_EVERY == 0
                    && !watcher(done.load(Relaxed) as f64 / parts.len() as f64)
                {
                    _ = end.set(Err(Error::Stopped));
                }
                if expand(tree, &node, &mut scratch, &mut open) {
                    _ = end.set(Ok(node));
                }
                if end.get().is_some() {
                    return;
                }
            }
            done.fetch_add(1, Relaxed);
        }
    });
    end.into_inner().transpose()
}

fn expand<T: Tree>(
    tree: &T,
    node: &T::Node,
    scratch: &mut T::Scratch,
    children: &mut Vec<T::Node>,
) -> bool {
    Backend::detect().plain(
        #[inline(always)]
        || tree.expand(node, scratch, children),
    )
}
