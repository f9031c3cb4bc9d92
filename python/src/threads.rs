//! Work runs on other threads. Python's thread waits for it without the GIL, and so sees Ctrl-C.

use crate::fault::{Fault, Outcome};
use orbitgen_core::{Budget, Error, Watcher};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{Receiver, RecvTimeoutError, SyncSender, sync_channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

/// How often a waiting thread looks for signals.
const POLL: Duration = Duration::from_millis(50);

/// How far a stream of small items runs ahead of its reader.
pub const ITEMS_AHEAD: usize = 4096;

/// This process's threads. A forked child has none of its parent's, so rayon's global pool would hang.
pub fn pool(_: Python) -> Outcome<Arc<ThreadPool>> {
    // It is locked only with the GIL, so never during a fork.
    static POOL: Mutex<Option<(u32, Arc<ThreadPool>)>> = Mutex::new(None);
    let mut known = POOL.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some((_, pool)) = known.as_ref().filter(|(owner, _)| *owner == std::process::id()) {
        return Ok(pool.clone());
    }
    // Without a handler, a panic would abort the interpreter.
    let pool = ThreadPoolBuilder::new().panic_handler(drop).build().map_err(Fault::other)?;
    let pool = Arc::new(pool);
    std::mem::forget(known.replace((std::process::id(), pool.clone())));
    Ok(pool)
}

/// Is set when nobody waits for some work any more.
#[derive(Clone, Default)]
pub struct Stop(pub Arc<AtomicBool>);

impl Stop {
    /// For work that has no way to end early: unwinds it. That prints nothing.
    pub fn check(&self) {
        if self.0.load(Relaxed) {
            std::panic::resume_unwind(Box::new(()));
        }
    }

    pub fn watched<T>(&self, work: impl FnOnce(Watcher) -> T) -> T {
        work(&|_| !self.0.load(Relaxed))
    }

    pub fn within<T>(&self, steps: u64, work: impl FnOnce(Budget) -> T) -> T {
        self.watched(|watcher| work(Budget { steps, watcher }))
    }
}

/// The waiting end of some work.
struct Inbox<T> {
    receiver: Receiver<Outcome<T>>,
    stop: Stop,
}

impl<T> Drop for Inbox<T> {
    fn drop(&mut self) {
        self.stop.0.store(true, Relaxed);
    }
}

impl<T: Send> Inbox<T> {
    fn receive(&mut self, py: Python) -> Outcome<T> {
        loop {
            let receiver = &mut self.receiver;
            match py.detach(move || receiver.recv_timeout(POLL)) {
                Ok(outcome) => return outcome,
                Err(RecvTimeoutError::Timeout) => py.check_signals()?,
                Err(_) => return Err(Error::SelfCheck("a thread ended without its result").into()),
            }
        }
    }
}

/// Work for one answer.
pub trait Work<T>: FnOnce(&Stop) -> Outcome<T> + Send + 'static {}

impl<T, F: FnOnce(&Stop) -> Outcome<T> + Send + 'static> Work<T> for F {}

fn prepared<T: Send + 'static>(work: impl Work<T>) -> (impl FnOnce() + Send + 'static, Inbox<T>) {
    let ((sender, receiver), stop) = (sync_channel(1), Stop::default());
    let inbox = Inbox { receiver, stop: stop.clone() };
    (move || drop(sender.send(work(&stop))), inbox)
}

fn spawn(task: impl FnOnce() + Send + 'static) -> Outcome<()> {
    std::thread::Builder::new().spawn(task).map(drop).map_err(Fault::other)
}

/// Runs work that may use all cores.
pub fn compute<T: Send + 'static>(py: Python, work: impl Work<T>) -> Outcome<T> {
    let (task, mut inbox) = prepared(work);
    pool(py)?.spawn(task);
    inbox.receive(py)
}

/// Runs work that mostly waits, on a thread of its own.
pub fn wait_for<T: Send + 'static>(py: Python, work: impl Work<T>) -> Outcome<T> {
    let (task, mut inbox) = prepared(work);
    spawn(task)?;
    inbox.receive(py)
}

/// Where a stream's items are put. `None` marks their end.
pub struct Outlet<T>(SyncSender<Outcome<Option<T>>>);

impl<T> Outlet<T> {
    /// Waits while the reader is far behind, and unwinds if it has left.
    pub fn send(&self, item: T) {
        if self.0.send(Ok(Some(item))).is_err() {
            std::panic::resume_unwind(Box::new(()));
        }
    }
}

type Batches = Box<dyn FnMut(Python) -> Outcome<Vec<Py<PyAny>>> + Send>;

/// Items that another thread makes, a batch at a time.
#[pyclass(module = "orbitgen._core")]
pub struct Stream {
    /// Never locked: Python's classes must be `Sync`.
    batches: Option<Mutex<Batches>>,
    owner: u32,
}

impl Stream {
    /// `stop` is set when the stream is closed. `produce` must not use rayon's global pool.
    pub fn new<T>(
        stop: Stop,
        ahead: usize,
        produce: impl FnOnce(&Outlet<T>) -> Outcome<()> + Send + 'static,
    ) -> Outcome<Self>
    where
        T: for<'py> IntoPyObject<'py> + Send + 'static,
    {
        let (sender, receiver) = sync_channel(ahead);
        spawn(move || drop(sender.send(produce(&Outlet(sender.clone())).map(|()| None))))?;
        // What has come after a batch's items waits for the next call.
        let (mut inbox, mut held) = (Inbox { receiver, stop }, None);
        let batches = move |py: Python| {
            py.check_signals()?;
            let mut batch = Vec::new();
            let mut next = held.take().unwrap_or_else(|| inbox.receive(py))?;
            while let Some(item) = next.take() {
                batch.push(item.into_py_any(py)?);
                match inbox.receiver.try_recv() {
                    Ok(Ok(item @ Some(_))) if batch.len() < ahead => next = item,
                    other => held = other.ok(),
                }
            }
            Ok(batch)
        };
        Ok(Self { batches: Some(Mutex::new(Box::new(batches))), owner: std::process::id() })
    }
}

#[pymethods]
impl Stream {
    /// It is empty only at the end.
    fn batch(&mut self, py: Python) -> Outcome<Vec<Py<PyAny>>> {
        if self.owner != std::process::id() {
            return Err(Fault::other("an iterator works only in the process that made it"));
        }
        let batches = self.batches.as_mut().and_then(|batches| batches.get_mut().ok());
        batches.map_or(Ok(Vec::new()), |batches| batches(py))
    }

    fn close(&mut self) {
        self.batches = None;
    }
}
