//! The threads that compute. They live as long as the worker, as nauty never frees a thread's memory.

use orbitgen_core::Kind;
use orbitgen_core::engine::{Backend, Block, Engine, Method, Shard, thread_cpu_time};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, mpsc};
use std::time::Duration;
use tokio::sync::oneshot;

/// A shard and its CPU time, or why there is none.
pub(crate) type Computed = Result<(Shard, Duration), String>;

type Task = (Kind, Block, oneshot::Sender<Computed>);

/// Dropping it stops the threads within one parent.
pub(crate) struct Pool {
    tasks: mpsc::Sender<Task>,
    stop: Arc<AtomicBool>,
}

impl Pool {
    pub fn start(threads: usize, method: Method) -> std::io::Result<Self> {
        let (tasks, queue) = mpsc::channel::<Task>();
        let (queue, stop) = (Arc::new(Mutex::new(queue)), Arc::<AtomicBool>::default());
        for _ in 0..threads {
            let (queue, stop) = (queue.clone(), stop.clone());
            std::thread::Builder::new().name("compute".into()).spawn(move || {
                let mut engine = Engine::new(method, Backend::detect());
                let next = || queue.lock().ok()?.recv().ok();
                while let Some((kind, parents, reply)) = next() {
                    let start = thread_cpu_time();
                    let computed = match catch_unwind(AssertUnwindSafe(|| {
                        engine.compute(kind, &parents, &stop)
                    })) {
                        Ok(Ok(Some(shard))) => Ok((shard, thread_cpu_time() - start)),
                        Ok(Ok(None)) => break,
                        Ok(Err(error)) => Err(error.to_string()),
                        Err(_) => {
                            engine = Engine::new(method, Backend::detect());
                            Err("the engine panicked".into())
                        }
                    };
                    // Nobody waits for it if the worker is stopping.
                    let _ = reply.send(computed);
                }
            })?;
        }
        Ok(Self { tasks, stop })
    }

    pub async fn compute(&self, kind: Kind, parents: Block) -> Computed {
        let (reply, answer) = oneshot::channel();
        // A task that cannot be sent drops `reply`, which ends the wait below.
        let _ = self.tasks.send((kind, parents, reply));
        answer.await.unwrap_or_else(|_| Err("the worker is stopping".into()))
    }
}

impl Drop for Pool {
    fn drop(&mut self) {
        self.stop.store(true, Ordering::Relaxed);
    }
}
