//! Placing the captions of arrows so that none covers another.

use super::svg::Point;
use std::collections::HashMap;

/// Room for a character, and for a line, of the picture's font.
pub(super) const CHARACTER: f64 = 7.5;
pub(super) const LINE: f64 = 16.0;

/// The places taken. Every caption is given the room of the longest.
pub(super) struct Captions {
    size: Point,
    /// By the cells of a grid of that size. Each can hold the centre of one caption at most.
    cells: HashMap<[i64; 2], Point>,
}

impl Captions {
    pub fn new(characters: usize) -> Self {
        Self { size: [CHARACTER * characters as f64, LINE], cells: HashMap::new() }
    }

    /// Takes a place, unless a caption there would touch another, or one of these discs.
    pub fn take(&mut self, place: Point, centres: &[Point], radius: f64) -> bool {
        let [column, row] = [0, 1].map(|axis| (place[axis] / self.size[axis]).floor() as i64);
        let mut near =
            (0..9).filter_map(|i| self.cells.get(&[column + i % 3 - 1, row + i / 3 - 1]));
        let overlaps =
            |other: &Point| (0..2).all(|axis| (other[axis] - place[axis]).abs() < self.size[axis]);
        let touches = |centre: &Point| {
            let [x, y] = [0, 1]
                .map(|axis| ((centre[axis] - place[axis]).abs() - self.size[axis] / 2.0).max(0.0));
            x * x + y * y < radius * radius
        };
        let is_free = !near.any(overlaps) && !centres.iter().any(touches);
        if is_free {
            self.cells.insert([column, row], place);
        }
        is_free
    }
}
