//! Counts, durations and progress as people read them, on a terminal and on the status page.

use crate::v1::Progress;
use std::fmt;

/// A number with commas between the thousands.
pub fn count(number: u64) -> String {
    match number {
        ..1000 => number.to_string(),
        _ => format!("{},{:03}", count(number / 1000), number % 1000),
    }
}

/// A time in its two largest units.
pub fn duration(seconds: f64) -> String {
    match seconds.round() as u64 {
        seconds @ ..60 => format!("{seconds} s"),
        seconds @ ..3600 => format!("{} min {} s", seconds / 60, seconds % 60),
        seconds => format!("{} h {} min", seconds / 3600, seconds / 60 % 60),
    }
}

impl fmt::Display for Progress {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{} shards, {} classes", self.shards_done, self.shards, count(self.classes))?;
        self.seconds_left.map_or(Ok(()), |left| {
            write!(f, ", {}/s, {} left", count(self.classes_per_second as u64), duration(left))
        })
    }
}
