//! Counts, durations and progress as people read them, on a terminal and on the status page.

use crate::v1::{Progress, Restrictions};
use std::fmt;

/// A number with commas between the thousands.
pub fn count(number: u64) -> String {
    match number {
        ..1000 => number.to_string(),
        _ => format!("{},{:03}", count(number / 1000), number % 1000),
    }
}

/// A number and its noun, such as "1 class" or "2,160 classes".
pub fn counted(number: u64, noun: &str) -> String {
    let ending = match number {
        1 => "",
        _ if noun.ends_with('s') => "es",
        _ => "s",
    };
    format!("{} {noun}{ending}", count(number))
}

/// A time in its two largest units.
pub fn duration(seconds: f64) -> String {
    match seconds.round() as u64 {
        seconds @ ..60 => format!("{seconds} s"),
        seconds @ ..3600 => format!("{} min {} s", seconds / 60, seconds % 60),
        seconds => format!("{} h {} min", seconds / 3600, seconds / 60 % 60),
    }
}

impl Progress {
    /// The level, as its n and the options for its restrictions.
    pub fn level(&self) -> String {
        let restrictions = Restrictions::checked(self.restrictions.as_ref()).unwrap_or_default();
        format!("{}{}", self.n, restrictions.flags())
    }

    /// How much is done, and of how much. These are classes, or shards if the coordinator has not
    /// said how many classes there will be.
    pub fn fraction(&self) -> (u64, u64) {
        match self.expected_classes {
            0 => (self.shards_done, self.shards),
            expected => (self.classes.min(expected), expected),
        }
    }
}

/// The time left comes early, because a narrow terminal cuts off the end.
impl fmt::Display for Progress {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{} shards, ", self.shards_done, self.shards)?;
        let (classes, rate) = (count(self.classes), count(self.classes_per_second as u64));
        let classes = match self.expected_classes {
            0 => classes,
            expected => format!("{classes} of {}", count(expected)),
        };
        match self.seconds_left {
            Some(left) => write!(f, "{} left, {classes} classes, {rate}/s", duration(left)),
            None => write!(f, "{classes} classes"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_noun_agrees_with_its_number() {
        let phrases = [counted(1, "class"), counted(2160, "class"), counted(0, "shard")];
        assert_eq!(phrases, ["1 class", "2,160 classes", "0 shards"]);
    }

    #[test]
    fn the_time_left_fits_beside_the_bar_in_80_columns() {
        let (shards, classes, seconds_left) = (500_000, 9_000_000_000_000, Some(1e6));
        let progress = Progress {
            n: 20,
            shards,
            shards_done: shards,
            classes,
            classes_per_second: 1e9,
            seconds_left,
            expected_classes: classes,
            restrictions: None,
        };
        let line = format!("bipartite 20 {} {progress}", "#".repeat(16));
        assert!(line[..80].contains("277 h 46 min left"), "{line}");
    }
}
