//! The permutations between two codes. They are those between their duals too, so the one with fewer
//! words is searched.

use super::Code;
use crate::Error;
use crate::budget::Budget;
use crate::stabiliser::linear::Gates;
use crate::symmetry::map::Map;
use crate::symmetry::{Group, automorphisms, isomorphism};

impl Code {
    /// As [`Self::equivalent_within`] the default [`Budget`].
    pub fn equivalent(&self, other: &Self) -> Result<Option<Vec<usize>>, Error> {
        self.equivalent_within(other, Budget::default())
    }

    /// A checked permutation that turns this code into `other`, if there is one: column i becomes
    /// `permutation[i]`.
    pub fn equivalent_within(
        &self,
        other: &Self,
        budget: Budget,
    ) -> Result<Option<Vec<usize>>, Error> {
        if self.k() != other.k() {
            return Ok(None);
        }
        let map =
            isomorphism(Gates::Paulis, &self.smaller().span(), &other.smaller().span(), budget)?;
        map.map(|map| self.checked(&map, other)).transpose()
    }

    /// The permutations of the columns that fix the code.
    pub fn automorphisms(&self, budget: Budget) -> Result<Group<Vec<usize>>, Error> {
        automorphisms(Gates::Paulis, &self.smaller().span(), budget)?
            .converted(|map| self.checked(&map, self))
    }

    fn checked(&self, map: &Map, other: &Self) -> Result<Vec<usize>, Error> {
        let permutation = map.permutation(self.n);
        if self.permuted(&permutation) != *other {
            return Err(Error::SelfCheck("the permutation found does not give the second code"));
        }
        Ok(permutation)
    }
}
