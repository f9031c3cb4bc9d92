//! `--budget`: how long a search among permutations or words may take.

use crate::failure::Outcome;
use crate::progress::{Meter, SearchMeter};
use orbitgen_core::{Budget, Error};

#[derive(Clone, Copy, clap::Args)]
pub struct BudgetArgument {
    /// The most steps for each answer, such as 1e12. A step takes about a nanosecond [default: 1e10]
    #[arg(long, value_name = "STEPS", value_parser = steps)]
    budget: Option<u64>,
}

fn steps(text: &str) -> Result<u64, &'static str> {
    let number = text.parse::<f64>().ok().filter(|number| *number >= 0.0);
    number.map(|number| number as u64).ok_or("write a number of steps, such as 1e12")
}

impl BudgetArgument {
    /// This budget, with another default.
    pub fn or(self, steps: u64) -> Self {
        Self { budget: self.budget.or(Some(steps)) }
    }

    /// Does some work with its progress shown.
    pub fn spend<T>(
        self,
        task: &str,
        work: impl FnOnce(Budget) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let meter = SearchMeter::new(task, Meter::beside_output());
        let steps = self.budget.unwrap_or(Budget::DEFAULT_STEPS);
        work(Budget { steps, watcher: &|spent| meter.show_as(spent, "of the budget is spent") })
    }

    /// As [`Self::spend`], for one fact among others. Past the budget it is absent, with a warning.
    pub fn fact<T>(
        self,
        place: &str,
        name: &str,
        work: impl FnOnce(Budget) -> Result<T, Error>,
    ) -> Outcome<Option<T>> {
        match self.spend(name, work) {
            Err(error @ Error::OverBudget { .. }) => {
                warn_left_out(place, name, &error);
                Ok(None)
            }
            result => Ok(Some(result?)),
        }
    }
}

pub fn warn_left_out(place: &str, name: &str, error: &Error) {
    tracing::warn!("{place}: {name} is left out, as {error}: raise it with --budget");
}
