//! Letters, and the maps of letters that carry one graph's words to another's.

use crate::gf2::bits::ones;
use crate::graph::MAX_CANON_VERTICES;

pub(crate) const MAX_LETTERS: usize = 3 * MAX_CANON_VERTICES;

// The letter ℓ at vertex v has the index 3v + ℓ.
pub(crate) const X: usize = 0;
pub(crate) const Z: usize = 1;
pub(crate) const Y: usize = 2;

/// A permutation of the vertices with a permutation of the letters at each one. It is held as the
/// image of each letter's index.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct LetterMap {
    pub images: [u8; MAX_LETTERS],
}

impl LetterMap {
    pub const IDENTITY: Self = {
        let mut images = [0; MAX_LETTERS];
        let mut index = 0;
        while index < MAX_LETTERS {
            images[index] = index as u8;
            index += 1;
        }
        Self { images }
    };

    pub fn image(&self, index: usize) -> usize {
        self.images[index].into()
    }

    /// Follows this map by the exchange of two letters.
    pub fn then_swap(&mut self, a: usize, b: usize) {
        let (a, b) = (a as u8, b as u8);
        for image in &mut self.images {
            *image ^= if *image == a || *image == b { a ^ b } else { 0 };
        }
    }

    /// The map that undoes this one.
    pub fn inverse(&self) -> Self {
        let mut inverse = Self::IDENTITY;
        for (index, &image) in self.images.iter().enumerate() {
            inverse.images[usize::from(image)] = index as u8;
        }
        inverse
    }

    /// This map followed by `next`.
    pub fn then(&self, next: &Self) -> Self {
        Self { images: self.images.map(|image| next.images[usize::from(image)]) }
    }
}

/// A set of letters: the vertices at which it holds X, Z and Y.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(crate) struct Letters(pub [u32; 3]);

impl Letters {
    #[inline]
    pub fn contains(self, index: usize) -> bool {
        self.0[index % 3] >> (index / 3) & 1 == 1
    }

    #[inline]
    pub fn len(self) -> u32 {
        self.0.iter().map(|set| set.count_ones()).sum()
    }

    #[inline]
    pub fn vertices(self) -> u32 {
        self.0[X] | self.0[Z] | self.0[Y]
    }

    #[inline]
    pub fn iter(self) -> impl Iterator<Item = usize> {
        (0..3).flat_map(move |letter| ones(self.0[letter]).map(move |v| 3 * v + letter))
    }

    #[inline]
    pub fn filter(self, keep: impl Fn(usize) -> bool) -> Self {
        self.iter().filter(|&index| keep(index)).collect()
    }

    /// The letters with the greatest key.
    #[inline]
    pub fn greatest<K: Ord + Copy>(self, key: impl Fn(usize) -> K) -> Self {
        let (mut top, mut letters) = (None, Self::default());
        for index in self.iter() {
            let key = Some(key(index));
            if key > top {
                (top, letters) = (key, Self::default());
            }
            letters.0[index % 3] |= u32::from(key == top) << (index / 3);
        }
        letters
    }

    /// These letters, and all that the maps reach from them.
    #[inline]
    pub fn closure(self, maps: &[LetterMap]) -> Self {
        let bit = |index: usize| 1u128 << index;
        let mut reached = self.iter().map(bit).sum::<u128>();
        let (mut open, mut letters) = (reached, self);
        while open != 0 {
            let index = open.trailing_zeros() as usize;
            letters.0[index % 3] |= 1 << (index / 3);
            let images = maps.iter().fold(0, |images, map| images | bit(map.image(index)));
            (open, reached) = (open & (open - 1) | images & !reached, reached | images);
        }
        letters
    }
}

impl FromIterator<usize> for Letters {
    #[inline]
    fn from_iter<I: IntoIterator<Item = usize>>(indices: I) -> Self {
        let mut letters = Self::default();
        indices.into_iter().for_each(|index| letters.0[index % 3] |= 1 << (index / 3));
        letters
    }
}
