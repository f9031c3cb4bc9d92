//! How much work a question may take before it is given up.

use crate::Error;
use crate::explore::Watcher;
use std::cell::Cell;

/// A limit on a search whose time may grow exponentially. Past it, the answer is
/// [`Error::OverBudget`], and never a guess.
#[derive(Clone, Copy)]
pub struct Budget<'a> {
    /// A step is the work of weighing one word: at most about a nanosecond of one core.
    pub steps: u64,
    /// It is told the part of the budget that is spent.
    pub watcher: Watcher<'a>,
}

impl Budget<'_> {
    /// The steps of the default budget.
    pub const DEFAULT_STEPS: u64 = 10_000_000_000;
}

impl Default for Budget<'_> {
    fn default() -> Self {
        Self { steps: Self::DEFAULT_STEPS, watcher: &|_| true }
    }
}

/// What has been spent of a budget.
pub(crate) struct Account<'a> {
    pub budget: Budget<'a>,
    spent: Cell<u64>,
    /// Below the budget during an [`Self::attempt`].
    limit: Cell<u64>,
}

impl<'a> Account<'a> {
    pub fn new(budget: Budget<'a>) -> Self {
        Self { budget, spent: Cell::new(0), limit: Cell::new(budget.steps) }
    }

    pub fn left(&self) -> u64 {
        self.limit.get() - self.spent.get()
    }

    /// Fails unless this many steps are left.
    pub fn afford(&self, steps: u64) -> Result<(), Error> {
        let (needed, budget) = (self.spent.get().saturating_add(steps), self.budget.steps);
        if steps > self.left() { Err(Error::OverBudget { needed, budget }) } else { Ok(()) }
    }

    /// Pays for work before it is done, so that what is too dear is refused at once.
    pub fn spend(&self, steps: u64) -> Result<(), Error> {
        self.afford(steps)?;
        let go_on = self.watcher(steps)(0.0);
        self.spent.set(self.spent.get() + steps);
        if go_on { Ok(()) } else { Err(Error::Stopped) }
    }

    /// A watcher for the next piece of work, which takes this many steps.
    pub fn watcher(&self, steps: u64) -> impl Fn(f64) -> bool + Sync + use<'a> {
        let (budget, spent) = (self.budget, self.spent.get() as f64);
        move |done| (budget.watcher)((spent + done * steps as f64) / budget.steps.max(1) as f64)
    }

    /// The result of some work, unless it takes more than this many steps.
    pub fn attempt<T>(
        &self,
        steps: u64,
        work: impl FnOnce() -> Result<T, Error>,
    ) -> Result<Option<T>, Error> {
        let limit = self.limit.replace(self.spent.get() + steps.min(self.left()));
        let result = work();
        self.limit.set(limit);
        match result {
            Err(Error::OverBudget { .. }) => Ok(None),
            result => result.map(Some),
        }
    }
}
