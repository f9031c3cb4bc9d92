//! Logs and progress on stderr: a bar on a terminal, and otherwise a line now and then.

use crate::failure::Outcome;
use crate::runtime::with_interruption;
use indicatif::{ProgressBar, ProgressStyle};
use orbitgen_core::engine::Family;
use orbitgen_core::{FormulaCounts, Kind, Watcher, count_by_formula};
use orbitgen_proto::numbers;
use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};
use tracing::Level;
use tracing_subscriber::{filter::Targets, fmt, prelude::*};

/// Quick work shows nothing.
const BAR_AFTER: Duration = Duration::from_millis(400);
const FIRST_LINE_AFTER: Duration = Duration::from_secs(2);
const LINE_EVERY: Duration = Duration::from_secs(10);

/// The bar on screen. It is hidden while a line is logged.
static BAR: Mutex<Option<ProgressBar>> = Mutex::new(None);

fn with_bar<T>(work: impl FnOnce(&mut Option<ProgressBar>) -> T) -> T {
    work(&mut BAR.lock().unwrap_or_else(PoisonError::into_inner))
}

pub fn start_logging(quiet: bool, verbose: bool) {
    let level = match (quiet, verbose) {
        (true, _) => Level::WARN,
        (_, true) => Level::DEBUG,
        _ => Level::INFO,
    };
    // Only our own logs: the network libraries' could show a token.
    let ours = Targets::new().with_target("orbitgen", level);
    let lines = fmt::layer().with_target(false).with_writer(|| LogWriter);
    let lines =
        if io::stderr().is_terminal() { lines.without_time().boxed() } else { lines.boxed() };
    tracing_subscriber::registry().with(lines).with(ours).init();
}

struct LogWriter;

impl Write for LogWriter {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        // A closed stderr is no reason to stop computing.
        let write = || drop(io::stderr().write_all(bytes));
        with_bar(|bar| bar.as_ref().map_or_else(write, |bar| bar.suspend(write)));
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Shows one piece of work until it is dropped.
pub struct Meter {
    started: Instant,
    next_line: Mutex<Duration>,
    terminal: bool,
}

impl Meter {
    pub fn new() -> Self {
        Self {
            started: Instant::now(),
            next_line: FIRST_LINE_AFTER.into(),
            terminal: io::stderr().is_terminal(),
        }
    }

    /// A meter for work that prints as it goes. It shows no bar if stdout is a terminal too, because
    /// the two would garble each other.
    pub fn beside_output() -> Self {
        let mut meter = Self::new();
        meter.terminal &= !io::stdout().is_terminal();
        meter
    }

    /// `detail` is called only if it will be shown.
    pub fn show(&self, task: &str, done: u64, total: u64, detail: impl FnOnce() -> String) {
        let elapsed = self.started.elapsed();
        if elapsed < BAR_AFTER || !tracing::enabled!(Level::INFO) {
            return;
        }
        if self.terminal {
            return with_bar(|bar| {
                let style = || {
                    ProgressStyle::with_template("{prefix} {bar:16} {wide_msg}")
                        .unwrap_or(ProgressStyle::default_bar())
                };
                let bar = bar.get_or_insert_with(|| {
                    ProgressBar::new(total).with_style(style()).with_prefix(task.to_owned())
                });
                bar.update(|state| {
                    state.set_len(total);
                    state.set_pos(done);
                });
                bar.set_prefix(task.to_owned());
                bar.set_message(detail());
            });
        }
        let mut next_line = self.next_line.lock().unwrap_or_else(PoisonError::into_inner);
        if elapsed >= *next_line {
            *next_line = elapsed + LINE_EVERY;
            tracing::info!("{task}: {}", detail());
        }
    }

    /// For work that goes at an even pace from the meter's start.
    pub fn show_fraction(&self, task: &str, done: u64, total: u64) {
        self.show(task, done, total, || {
            let fraction = done.max(1) as f64 / total.max(1) as f64;
            let left = self.started.elapsed().as_secs_f64() * (1.0 / fraction - 1.0);
            format!("{:.0}%, {} left", 100.0 * fraction, numbers::duration(left))
        });
    }
}

impl Drop for Meter {
    fn drop(&mut self) {
        clear_bar();
    }
}

pub fn clear_bar() {
    with_bar(Option::take).into_iter().for_each(|bar| bar.finish_and_clear());
}

/// Runs a count with its progress shown.
pub fn metered<T>(
    task: &str,
    count: impl FnOnce(&(dyn Fn(usize, usize) + Sync)) -> Result<T, orbitgen_core::Error>,
) -> Outcome<T> {
    let meter = Meter::new();
    Ok(count(&|done, total| meter.show_fraction(task, done as u64, total as u64))?)
}

/// Shows a search. Its parts are too uneven to give the time left.
pub struct SearchMeter<'a> {
    task: &'a str,
    meter: Meter,
    /// The tenth of a second in which it was last shown. A search calls far more often.
    shown: AtomicU64,
}

impl<'a> SearchMeter<'a> {
    pub fn new(task: &'a str, meter: Meter) -> Self {
        Self { task, meter, shown: 0.into() }
    }

    /// As a watcher that never stops the search.
    pub fn show(&self, done: f64) -> bool {
        self.show_as(done, "searched")
    }

    /// The same, with other words after the percentage.
    pub fn show_as(&self, done: f64, words: &str) -> bool {
        let tenth = self.meter.started.elapsed().as_millis() as u64 / 100;
        if self.shown.load(Relaxed) < tenth {
            self.shown.store(tenth, Relaxed);
            let detail = || format!("{:.1}% {words}", 100.0 * done);
            self.meter.show(self.task, (1000.0 * done) as u64, 1000, detail);
        }
        true
    }
}

/// Runs a search with its progress shown. Its watcher stops it on Ctrl-C or SIGTERM.
pub fn searching<T>(task: &str, search: impl FnOnce(Watcher) -> T) -> Outcome<T> {
    let meter = SearchMeter::new(task, Meter::new());
    with_interruption(|is_interrupted| search(&|done| meter.show(done) && !is_interrupted()))
}

/// Counts by formula with the progress shown. It gives no time left, because the first terms of the sum
/// take far longer than the later ones, which reuse their parts.
pub fn counts_by_formula(kind: Kind, n: usize) -> Outcome<Vec<FormulaCounts>> {
    let (meter, task) = (Meter::new(), format!("{kind} {n}"));
    let show = |done: usize, total: usize| {
        meter.show(&task, done as u64, total as u64, || {
            format!("{}% of the sum's terms", 100 * done / total)
        });
    };
    Ok(count_by_formula(kind, n, &show)?)
}

/// A callback that shows the progress of reading levels, one after another.
pub fn reading(family: Family) -> impl FnMut(usize, u64, u64) {
    let mut meter = Meter::beside_output();
    move |n, done, total| {
        if done == 0 {
            meter = Meter::beside_output();
        }
        meter.show_fraction(&format!("reading {}", family.at(n)), done, total);
    }
}
