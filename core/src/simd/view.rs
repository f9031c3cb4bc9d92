//! Reading a table's vectors in any order, with the least work on addresses.
//!
//! Safety: an address is the table's start plus an offset that has been masked with the offset of its
//! last vector. A vector's size is a power of two, so whatever the offset was, it is then a multiple of
//! that size, and at most that of the last vector.
#![allow(unsafe_code)]

use super::{Lane, Lanes, Vector};

/// Where a vector is in a table: its offset in bytes.
#[derive(Clone, Copy, Default)]
pub(crate) struct Place(u32);

impl Place {
    /// The place of the vector that starts at this point.
    #[inline(always)]
    pub fn of<T>(point: u32) -> Self {
        Self(point * size_of::<T>() as u32)
    }

    /// The point at which the vector starts.
    #[inline(always)]
    pub fn point<T>(self) -> u32 {
        self.0 / size_of::<T>() as u32
    }
}

/// The size of tables that are read side by side. It is a power of two.
#[derive(Clone, Copy)]
pub(crate) struct Shape<T, const N: usize> {
    vectors: usize,
    lane: std::marker::PhantomData<T>,
}

impl<T: Lane, const N: usize> Shape<T, N> {
    #[inline(always)]
    pub fn of(table: &[Lanes<T, N>]) -> Self {
        assert!(!table.is_empty());
        Self { vectors: table.len(), lane: std::marker::PhantomData }
    }

    #[inline(always)]
    fn offset(self, bytes: u32) -> usize {
        const { assert!(size_of::<Lanes<T, N>>().is_power_of_two()) };
        bytes as usize & ((self.vectors - 1) * size_of::<Lanes<T, N>>())
    }

    #[inline(always)]
    pub fn view(self, table: &[Lanes<T, N>]) -> View<'_, T, N> {
        View { table: &table[..self.vectors], shape: self }
    }

    #[inline(always)]
    pub fn lanes_mut(self, table: &mut [Lanes<T, N>], place: Place) -> &mut Lanes<T, N> {
        let table = &mut table[..self.vectors];
        // SAFETY: see the top of this file.
        unsafe { &mut *table.as_mut_ptr().byte_add(self.offset(place.0)) }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct View<'a, T: Lane, const N: usize> {
    table: &'a [Lanes<T, N>],
    shape: Shape<T, N>,
}

impl<'a, T: Lane, const N: usize> View<'a, T, N> {
    #[inline(always)]
    pub fn shape(self) -> Shape<T, N> {
        self.shape
    }

    /// The number of vectors.
    #[inline(always)]
    pub fn len(self) -> usize {
        self.table.len()
    }

    #[inline(always)]
    fn lanes(self, bytes: u32) -> &'a Lanes<T, N> {
        // SAFETY: see the top of this file.
        unsafe { &*self.table.as_ptr().byte_add(self.shape.offset(bytes)) }
    }

    #[inline(always)]
    pub fn vector<V: Vector<T, N>>(self, place: Place) -> V {
        V::load(self.lanes(place.0))
    }

    /// A vector of the table e ↦ self(e ^ shift).
    #[inline(always)]
    pub fn shifted<V: Vector<T, N>>(self, place: Place, shift: u32) -> V {
        let lanes = self.lanes(place.0 ^ Place::of::<T>(shift).0);
        V::load_shuffled(lanes, V::xor_shuffle(shift as usize % N))
    }
}
