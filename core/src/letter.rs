//! Letters, and the maps of letters that carry one graph's words to another's.
//!
//! A graph with adjacency matrix A has the words (x, Ax). At each vertex a word holds
//! I = (0,0), X = (1,0), Z = (0,1) or Y = (1,1).

/// A Pauli letter other than I.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Letter {
    /// (x, z) = (1, 0).
    X,
    /// (x, z) = (0, 1).
    Z,
    /// (x, z) = (1, 1).
    Y,
}

impl Letter {
    /// Every letter, in the order of `letter as usize`.
    pub const ALL: [Self; 3] = [Self::X, Self::Z, Self::Y];
}

/// The most vertices that canonical forms and automorphism groups are computed for.
pub const MAX_CANON_VERTICES: usize = 24;
pub(crate) const MAX_LETTERS: usize = 3 * MAX_CANON_VERTICES;

pub(crate) const X: usize = Letter::X as usize;
pub(crate) const Z: usize = Letter::Z as usize;
pub(crate) const Y: usize = Letter::Y as usize;

/// A permutation of the vertices with a permutation of the letters at each one.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct LetterMap {
    /// Indexed by 3 × vertex + letter, and holding the same.
    pub(crate) images: [u8; MAX_LETTERS],
}

impl LetterMap {
    pub(crate) const IDENTITY: Self = {
        let mut images = [0; MAX_LETTERS];
        let mut index = 0;
        while index < MAX_LETTERS {
            images[index] = index as u8;
            index += 1;
        }
        Self { images }
    };

    /// Where `letter` at `vertex` goes. Vertices that the graph lacks stay as they are.
    pub fn image(&self, vertex: usize, letter: Letter) -> (usize, Letter) {
        if vertex >= MAX_CANON_VERTICES {
            return (vertex, letter);
        }
        let image = usize::from(self.images[3 * vertex + letter as usize]);
        (image / 3, Letter::ALL[image % 3])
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
