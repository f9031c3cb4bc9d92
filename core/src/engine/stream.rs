//! A level as a stream: each stage extends the classes of the one before, a few at a time, on all cores.

use super::extend::{Extender, Sink, Wanted};
use super::writer::{Child, Order};
use crate::Error;
use crate::graph::{Components, SmallGraph};
use crate::simd::Backend;
use rayon::ThreadPool;
use std::collections::VecDeque;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{Receiver, sync_channel};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// A stage keeps this many tasks under way for each thread. That bounds its memory.
const TASKS_PER_THREAD: usize = 4;

/// A task has about this many neighbourhoods to consider, and at least one parent's.
const TASK_SIZE: usize = 1 << 19;

/// A representative, and the order of its group.
pub(super) type Parent = (SmallGraph, u128);

pub(super) type Parents = Box<dyn Iterator<Item = Result<Parent, Error>> + Send>;

/// What the stages of one stream share.
pub(super) struct Workshop {
    /// Without one, rayon's global pool is used.
    pool: Option<Arc<ThreadPool>>,
    idle: Mutex<Vec<Extender>>,
    pub stop: Arc<AtomicBool>,
}

impl Workshop {
    pub fn new(pool: Option<Arc<ThreadPool>>) -> Self {
        Self { pool, idle: Mutex::default(), stop: Arc::default() }
    }

    fn threads(&self) -> usize {
        self.pool
            .as_ref()
            .map_or_else(rayon::current_num_threads, |pool| pool.current_num_threads())
    }

    fn start(&self, task: impl FnOnce() + Send + 'static) {
        match &self.pool {
            // If one of rayon's own threads waited for a task, there might be none left to run it.
            _ if rayon::current_thread_index().is_some() => task(),
            Some(pool) => pool.spawn_fifo(task),
            None => rayon::spawn_fifo(task),
        }
    }

    fn idle(&self) -> MutexGuard<'_, Vec<Extender>> {
        self.idle.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn extend<S: Sink>(&self, wanted: Wanted, parents: &[Parent], mut sink: S) -> Result<S, Error> {
        let idle = self.idle().pop();
        let mut extender = idle.unwrap_or_else(|| Extender::new(Backend::detect()));
        for (parent, aut_order) in parents {
            if self.stop.load(Relaxed) {
                return Err(Error::Stopped);
            }
            extender.extend(wanted, (parent, *aut_order), &mut sink, &self.stop)?;
        }
        self.idle().push(extender);
        Ok(sink)
    }
}

/// Yields sinks that hold, in order, the children of its parents. Nothing follows an error.
pub(crate) struct Stage<S> {
    workshop: Arc<Workshop>,
    wanted: Wanted,
    parents: Option<Parents>,
    /// Each task fills a copy of this.
    empty: S,
    tasks: VecDeque<Receiver<Result<S, Error>>>,
}

impl<S: Sink + Clone + Send + 'static> Stage<S> {
    pub(super) fn new(
        workshop: &Arc<Workshop>,
        wanted: Wanted,
        parents: Parents,
        empty: S,
    ) -> Self {
        Self {
            workshop: workshop.clone(),
            wanted,
            parents: Some(parents),
            empty,
            tasks: VecDeque::new(),
        }
    }

    /// Starts a task, if there are parents left.
    fn start_task(&mut self) -> Result<(), Error> {
        let mut parents: Vec<Parent> = Vec::new();
        while parents.first().is_none_or(|(parent, _)| parents.len() << parent.n.max(9) < TASK_SIZE)
        {
            let Some(parent) = self.parents.as_mut().and_then(Iterator::next) else {
                self.parents = None;
                break;
            };
            parents.push(parent?);
        }
        let (workshop, wanted, sink) = (self.workshop.clone(), self.wanted, self.empty.clone());
        let (sender, receiver) = sync_channel(1);
        // Nobody waits for the result if the stream was dropped.
        self.workshop.start(move || drop(sender.send(workshop.extend(wanted, &parents, sink))));
        self.tasks.push_back(receiver);
        Ok(())
    }

    fn next_sink(&mut self) -> Result<Option<S>, Error> {
        while self.parents.is_some()
            && self.tasks.len() < TASKS_PER_THREAD * self.workshop.threads()
        {
            self.start_task()?;
        }
        let lost = Error::SelfCheck("a thread ended without its result");
        self.tasks.pop_front().map(|task| task.recv().unwrap_or(Err(lost))).transpose()
    }
}

impl<S: Sink + Clone + Send + 'static> Iterator for Stage<S> {
    type Item = Result<S, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let next = self.next_sink();
        if next.is_err() {
            (self.parents, self.tasks) = Default::default();
        }
        next.transpose()
    }
}

/// The sink for classes that will be read one by one.
#[derive(Clone, Default)]
pub(super) struct Brood {
    only_connected: bool,
    parents: Vec<SmallGraph>,
    /// Each with the index of its parent.
    children: Vec<(u32, u32, u128)>,
}

impl Brood {
    pub fn new(only_connected: bool) -> Self {
        Self { only_connected, ..Self::default() }
    }

    pub fn len(&self) -> usize {
        self.children.len()
    }

    /// The classes of all the broods.
    pub fn flatten(broods: impl Iterator<Item = Result<Self, Error>> + Send + 'static) -> Parents {
        Box::new(broods.flat_map(|brood| {
            let (Self { parents, children, .. }, error) =
                brood.map_or_else(|error| (Self::default(), Some(error)), |brood| (brood, None));
            let class = move |(parent, e, order): (u32, u32, u128)| {
                Ok((parents[parent as usize].child(e), order))
            };
            children.into_iter().map(class).chain(error.map(Err))
        }))
    }
}

impl Sink for Brood {
    fn take(
        &mut self,
        parent: &SmallGraph,
        components: &Components,
        children: &[Child<impl Order>],
    ) {
        let index = self.parents.len() as u32;
        let kept =
            children.iter().filter(|child| !self.only_connected || components.all_meet(child.e));
        self.children.extend(kept.map(|child| (index, child.e, child.aut_order.into())));
        self.parents.push(*parent);
    }
}
