//! The threads that compute. They live as long as the worker, as nauty never frees a thread's memory.
//!
//! They share each shard, in pieces. So a worker is like one fast core, and a level can keep more
//! cores busy than it has shards.

use crate::Error;
use orbitgen_core::engine::{
    Backend, Block, Engine, Family, Method, Piece, Shard, ShardId, thread_cpu_time,
};
use std::collections::VecDeque;
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;
use tokio::sync::oneshot;

/// A shard and its CPU time, or why there is none.
pub type Computed = Result<(Shard, Duration), String>;

/// Where a shard joins the queue.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Turn {
    /// At the front, as other shards wait for it.
    First,
    /// At the back.
    Last,
}

/// What computes a worker's shards: a [`Pool`], or a benchmark's model of one.
pub trait Compute: Send + Sync + 'static {
    /// The number of cores that it uses.
    fn threads(&self) -> usize;

    /// Computes a shard.
    fn compute(
        &self,
        id: ShardId,
        parents: Block,
        turn: Turn,
    ) -> impl Future<Output = Computed> + Send;
}

/// Dropping it stops the threads within one parent.
pub struct Pool {
    queue: Arc<Queue>,
    threads: usize,
}

#[derive(Default)]
struct Queue {
    /// Each is a shard, and the index of one of its pieces.
    tasks: Mutex<VecDeque<(Arc<Assembly>, usize)>>,
    changed: Condvar,
    stop: AtomicBool,
}

/// A shard whose pieces are being computed.
struct Assembly {
    family: Family,
    parents: Block,
    ranges: Vec<Range<usize>>,
    done: Mutex<Vec<(usize, Timed<Piece>)>>,
    reply: oneshot::Sender<Computed>,
}

type Timed<T> = Result<(T, Duration), String>;

impl Pool {
    /// Starts the threads.
    pub fn start(threads: usize, method: Method) -> Result<Self, Error> {
        let pool = Self { queue: Arc::default(), threads };
        for _ in 0..threads {
            let queue = pool.queue.clone();
            let thread = std::thread::Builder::new().name("compute".into());
            thread
                .spawn(move || queue.serve(method))
                .map_err(|error| Error::Thread(error.to_string()))?;
        }
        Ok(pool)
    }
}

impl Compute for Pool {
    fn threads(&self) -> usize {
        self.threads
    }

    async fn compute(&self, id: ShardId, parents: Block, turn: Turn) -> Computed {
        let ((reply, answer), ranges) = (oneshot::channel(), Piece::ranges(&parents, self.threads));
        self.queue.add(
            Assembly { family: id.level.family, parents, ranges, done: Mutex::default(), reply },
            turn,
        );
        answer.await.unwrap_or_else(|_| Err("the worker is stopping".into()))
    }
}

impl Drop for Pool {
    fn drop(&mut self) {
        // With the lock held, no thread is between looking at the flag and waiting.
        let _tasks = lock(&self.queue.tasks);
        self.queue.stop.store(true, Ordering::Relaxed);
        self.queue.changed.notify_all();
    }
}

impl Queue {
    fn add(&self, assembly: Assembly, turn: Turn) {
        let count = assembly.ranges.len();
        // `repeat_n` gives our own handle away last, so that only the tasks hold the shard.
        let pieces = std::iter::repeat_n(Arc::new(assembly), count).zip(0..);
        let mut tasks = lock(&self.tasks);
        match turn {
            Turn::First => pieces.for_each(|task| tasks.push_front(task)),
            Turn::Last => tasks.extend(pieces),
        }
        self.changed.notify_all();
    }

    fn next(&self) -> Option<(Arc<Assembly>, usize)> {
        let is_stopped = || self.stop.load(Ordering::Relaxed);
        let tasks =
            self.changed.wait_while(lock(&self.tasks), |tasks| tasks.is_empty() && !is_stopped());
        tasks.ok().filter(|_| !is_stopped())?.pop_front()
    }

    fn serve(&self, method: Method) {
        let mut engine = None;
        while let Some((assembly, index)) = self.next() {
            let piece = timed(|| {
                // An engine that panics is dropped.
                let mut own =
                    engine.take().unwrap_or_else(|| Engine::new(method, Backend::detect()));
                let range = assembly.ranges[index].clone();
                let piece = own.compute(assembly.family, &assembly.parents, range, &self.stop);
                engine = Some(own);
                piece
            });
            if self.stop.load(Ordering::Relaxed) {
                return;
            }
            lock(&assembly.done).push((index, piece));
            // The thread that ends the last piece joins them.
            if let Some(Assembly { family, parents, done, reply, .. }) = Arc::into_inner(assembly) {
                // Nobody waits for it if the worker is stopping.
                let _ = reply.send(join(family, &parents, std::mem::take(&mut lock(&done))));
            }
        }
    }
}

fn join(family: Family, parents: &Block, mut done: Vec<(usize, Timed<Piece>)>) -> Computed {
    done.sort_by_key(|&(index, _)| index);
    let (pieces, times): (Vec<Piece>, Vec<Duration>) =
        done.into_iter().map(|(_, piece)| piece).collect::<Result<_, _>>()?;
    let (shard, time) = timed(|| Shard::of_pieces(family, parents, &pieces))?;
    Ok((shard, time + times.iter().sum()))
}

fn timed<T>(work: impl FnOnce() -> Result<T, orbitgen_core::Error>) -> Timed<T> {
    let start = thread_cpu_time();
    let outcome = catch_unwind(AssertUnwindSafe(work)).map_err(|_| "the engine panicked")?;
    Ok((outcome.map_err(|error| error.to_string())?, thread_cpu_time() - start))
}

pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
