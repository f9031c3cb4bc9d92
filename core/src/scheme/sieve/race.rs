//! Comparing the new Z with its rivals, a vector of children at a time.
//!
//! A parent's own canonical letters are at its last vertices, and they beat the new Z in most children.
//! So those go first. A vector in which it is beaten everywhere drops out, and the later rivals cost
//! little.

use super::Survivor;
use crate::gf2::bits::first;
use crate::simd::{Lane, Place, Spectrum, Vector, View, room};

/// Each method takes `own`, the new Z's score in each child.
#[derive(Default)]
pub(super) struct Race<T: Lane, const N: usize> {
    /// The best rival's score so far.
    pub rivals: Spectrum<T, N>,
    /// The vectors that are still in it come first, in ascending order.
    places: Vec<Place>,
    count: usize,
}

impl<T: Lane, const N: usize> Race<T, N> {
    const ALL_LANES: u32 = u32::MAX >> (32 - N);

    /// Enters every child against the first rivals. `best` gives their best score in one vector.
    #[inline(always)]
    pub fn start<V: Vector<T, N>>(&mut self, own: View<T, N>, mut best: impl FnMut(Place) -> V) {
        let (places, mut count) = (room(&mut self.places, own.len()), 0);
        for (index, rivals) in room(&mut self.rivals.vectors, own.len()).iter_mut().enumerate() {
            let place = Place::of::<T>((N * index) as u32);
            let best = best(place);
            (places[count], *rivals) = (place, best.store());
            count += usize::from(best.greater(own.vector(place)) != Self::ALL_LANES);
        }
        self.count = count;
    }

    /// The same for further rivals.
    #[inline(always)]
    pub fn round<V: Vector<T, N>>(&mut self, own: View<T, N>, mut best: impl FnMut(Place) -> V) {
        let (places, rivals) =
            (&mut self.places[..self.count], &mut self.rivals.vectors[..own.len()]);
        let mut count = 0;
        for index in 0..places.len() {
            let place = places[index];
            let rivals = own.shape().lanes_mut(rivals, place);
            let best = best(place).max(V::load(rivals));
            // Whether a vector stays is too random to branch on.
            (places[count], *rivals) = (place, best.store());
            count += usize::from(best.greater(own.vector(place)) != Self::ALL_LANES);
        }
        self.count = count;
    }

    /// The same for rivals so weak that looking for vectors to drop would not pay.
    #[inline(always)]
    pub fn late_round<V: Vector<T, N>>(
        &mut self,
        own: View<T, N>,
        mut best: impl FnMut(Place) -> V,
    ) {
        let rivals = &mut self.rivals.vectors[..own.len()];
        for &place in &self.places[..self.count] {
            let rivals = own.shape().lanes_mut(rivals, place);
            *rivals = best(place).max(V::load(rivals)).store();
        }
    }

    /// Lists the e below 2^`dimension` in which no rival is ahead, in ascending order. Where none is
    /// level either, `orbit` counts the top letters.
    #[inline(always)]
    pub fn finish<V: Vector<T, N>>(
        &self,
        own: View<T, N>,
        dimension: usize,
        orbit: impl Fn(u32) -> u32,
        survivors: &mut Vec<Survivor>,
    ) {
        let (rivals, mut count) = (own.shape().view(&self.rivals.vectors), 0);
        let in_use = first(N.min(1 << dimension)) as u32;
        // Working on 64 children at a time leaves few branches for the processor to mispredict.
        for places in self.places[..self.count].chunks(64 / N) {
            let (mut left, mut ahead, mut starts) = (0u64, 0u64, [0; 8]);
            for (index, start) in starts.iter_mut().enumerate().take(64 / N) {
                let Some(&place) = places.get(index) else { break };
                let (own, rivals) = (own.vector::<V>(place), rivals.vector::<V>(place));
                left |= u64::from(!rivals.greater(own) & in_use) << (N * index);
                ahead |= u64::from(own.greater(rivals)) << (N * index);
                *start = place.point::<T>();
            }
            let start = count;
            count += left.count_ones() as usize;
            for survivor in &mut room(survivors, count)[start..] {
                let bit = left.trailing_zeros() as usize % 64;
                let e = starts[bit / N] + (bit % N) as u32;
                *survivor = Survivor { e, orbit: (ahead >> bit & 1) as u32 * orbit(e) };
                left &= left - 1;
            }
        }
        survivors.truncate(count);
    }
}
