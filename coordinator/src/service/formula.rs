//! Counts by formula, for callers who must not be able to take the coordinator's cores.

use orbitgen_core::{FormulaCounts, Kind, MAX_FORMULA_VERTICES, count_by_formula};
use orbitgen_proto::v1;
use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};
use tokio::sync::Semaphore;
use tonic::Status;

/// One table is computed at a time, on one thread, and the longest of each kind is kept. So all callers
/// together can cause only a few minutes of work, and those who wait hold no thread.
pub(super) struct Tables {
    turn: Arc<Semaphore>,
    longest: Mutex<HashMap<Kind, Vec<v1::FormulaLevel>>>,
}

impl Tables {
    pub fn new() -> Arc<Self> {
        Arc::new(Self { turn: Arc::new(Semaphore::new(1)), longest: Mutex::default() })
    }

    fn known(&self, kind: Kind, n: usize) -> Option<Vec<v1::FormulaLevel>> {
        let longest = self.longest.lock().unwrap_or_else(PoisonError::into_inner);
        longest.get(&kind)?.get(..n).map(Vec::from)
    }

    pub async fn levels(
        self: Arc<Self>,
        kind: Kind,
        n: usize,
    ) -> Result<Vec<v1::FormulaLevel>, Status> {
        if !(1..=MAX_FORMULA_VERTICES).contains(&n) {
            return Err(Status::invalid_argument(format!(
                "the formula takes n from 1 to {MAX_FORMULA_VERTICES}, not {n}"
            )));
        }
        if let Some(levels) = self.known(kind, n) {
            return Ok(levels);
        }
        let turn = self.turn.clone().acquire_owned().await;
        let compute = move || {
            // The turn lasts as long as the work, even if the caller hangs up.
            let _turn = turn;
            if let Some(levels) = self.known(kind, n) {
                return Ok(levels);
            }
            let counts = count_by_formula(kind, n, &|_, _| {})
                .map_err(|error| Status::internal(error.to_string()))?;
            let levels: Vec<_> = counts.into_iter().map(message).collect();
            self.longest
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .insert(kind, levels.clone());
            Ok(levels)
        };
        // A coordinator that stops waits for tokio's blocking threads, but not for this one.
        let (sender, receiver) = tokio::sync::oneshot::channel();
        let started = std::thread::Builder::new().spawn(move || sender.send(compute()).is_ok());
        started.map_err(|error| Status::resource_exhausted(error.to_string()))?;
        receiver.await.map_err(|_| Status::internal("the formula gave no answer"))?
    }
}

fn message(FormulaCounts { n, connected, total, codes, .. }: FormulaCounts) -> v1::FormulaLevel {
    let codes = codes.map(|codes| v1::FormulaCodes {
        indecomposable: codes.indecomposable.to_string(),
        isodual: codes.isodual.to_string(),
        all: codes.all.to_string(),
    });
    v1::FormulaLevel {
        n: n as u32,
        connected: connected.to_string(),
        total: total.to_string(),
        codes,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::pin::pin;
    use std::task::{Context, Waker};

    #[tokio::test]
    async fn new_tables_wait_their_turn_and_known_ones_do_not() {
        let tables = Tables::new();
        let known = tables.clone().levels(Kind::Lc, 6).await.unwrap();
        let turn = tables.turn.acquire().await.unwrap();
        assert_eq!(tables.clone().levels(Kind::Lc, 4).await.unwrap(), known[..4]);

        let mut longer = pin!(tables.clone().levels(Kind::Lc, 7));
        assert!(longer.as_mut().poll(&mut Context::from_waker(Waker::noop())).is_pending());
        // The turn passes straight to the call, which shows that it was waiting for it.
        drop(turn);
        assert_eq!((tables.turn.available_permits(), tables.known(Kind::Lc, 7)), (0, None));
        assert_eq!(longer.await.unwrap()[6].total, "59");
    }
}
