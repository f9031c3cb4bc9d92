//! The threads that do a command's network work, and the signals that stop it.

use crate::failure::{Failure, Outcome};
use tokio::runtime::Runtime;
use tokio::signal::unix::{SignalKind, signal};

/// A runtime with this many threads, besides those that compute or wait for the disk.
pub fn runtime(threads: usize) -> Outcome<Runtime> {
    let built =
        tokio::runtime::Builder::new_multi_thread().worker_threads(threads).enable_all().build();
    built.map_err(|error| Failure::Other(format!("cannot start threads: {error}")))
}

/// A runtime for a process that computes. One of its threads can feed many that compute, and more
/// would only spend time waking each other.
pub fn runtime_beside_workers() -> Outcome<Runtime> {
    runtime(rayon::current_num_threads().div_ceil(16))
}

/// A future that ends on Ctrl-C or SIGTERM. Must be called inside a tokio runtime.
pub fn interruption() -> Outcome<impl Future<Output = ()>> {
    let listen = |kind: SignalKind| {
        signal(kind).map_err(|error| Failure::Other(format!("cannot catch signals: {error}")))
    };
    let (mut interrupt, mut terminate) =
        (listen(SignalKind::interrupt())?, listen(SignalKind::terminate())?);
    Ok(async move {
        tokio::select! {
            _ = interrupt.recv() => {}
            _ = terminate.recv() => {}
        }
    })
}

/// Does work that can ask whether Ctrl-C or SIGTERM has come.
pub fn with_interruption<T>(work: impl FnOnce(&(dyn Fn() -> bool + Sync)) -> T) -> Outcome<T> {
    let runtime = runtime(1)?;
    let listener = runtime.spawn(runtime.block_on(async { interruption() })?);
    Ok(work(&|| listener.is_finished()))
}

/// Does work on another thread. On Ctrl-C or SIGTERM it gives `None`, and abandons that thread.
pub fn unless_interrupted<T: Send + 'static>(
    work: impl FnOnce() -> T + Send + 'static,
) -> Outcome<Option<T>> {
    let runtime = runtime(1)?;
    let outcome = runtime.block_on(async {
        let interrupted = interruption()?;
        tokio::select! {
            done = tokio::task::spawn_blocking(work) => done.map(Some).map_err(|error| Failure::Other(error.to_string())),
            () = interrupted => Ok(None),
        }
    });
    runtime.shutdown_background();
    outcome
}
