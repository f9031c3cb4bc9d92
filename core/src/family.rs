//! Families: the classes of a kind that meet some restrictions.
//!
//! Measuring a vertex of a member leaves a member of the [parents' family](Family::parents). So a
//! level is enumerated by extending the level of its parents, and no other class is ever seen.

pub(crate) mod admissible;
mod distance;
mod level;
mod memo;
mod minor_closed;
mod restrictions;
mod widths;

pub use level::Level;
pub use restrictions::Restrictions;

use crate::Error;
use crate::graph::Kind;
use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::hash::{Hash, Hasher};
use std::str::FromStr;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// A kind with restrictions. Without any, the family is *whole*.
#[derive(Debug, Clone, Copy)]
pub struct Family {
    /// The kind.
    pub kind: Kind,
    restricted: Option<&'static Restricted>,
}

#[derive(Debug)]
struct Restricted {
    name: String,
    restrictions: Restrictions,
}

/// Every shard's name holds its family, which must therefore be cheap to copy. So each family's
/// restrictions are kept here, by its name, until the process ends.
fn known() -> MutexGuard<'static, BTreeMap<&'static str, Family>> {
    static KNOWN: Mutex<BTreeMap<&str, Family>> = Mutex::new(BTreeMap::new());
    KNOWN.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Family {
    /// Refuses restrictions that the kind does not have. Equivalent graphs to avoid, in any order,
    /// give one family.
    pub fn new(kind: Kind, restrictions: &Restrictions) -> Result<Self, Error> {
        if *restrictions == Restrictions::NONE {
            return Ok(kind.into());
        }
        let found = known().get(&*restrictions.name(kind)).copied();
        found.map_or_else(|| Ok(Self::of_normal(kind, restrictions.normal(kind)?)), Ok)
    }

    fn of_normal(kind: Kind, restrictions: Restrictions) -> Self {
        if restrictions == Restrictions::NONE {
            return kind.into();
        }
        let (name, mut known) = (restrictions.name(kind), known());
        known.get(&*name).copied().unwrap_or_else(|| {
            let restricted: &Restricted = Box::leak(Restricted { name, restrictions }.into());
            *known.entry(&restricted.name).or_insert(Self { kind, restricted: Some(restricted) })
        })
    }

    /// Whether it has all the classes of its kind.
    pub fn is_whole(self) -> bool {
        self.restricted.is_none()
    }

    /// Its restrictions, in their normal form.
    pub fn restrictions(self) -> &'static Restrictions {
        static NONE: Restrictions = Restrictions::NONE;
        self.restricted.map_or(&NONE, |restricted| &restricted.restrictions)
    }

    /// Its name in digests, keys and ledgers, such as `lc` or `lc+min-distance=5`.
    pub fn name(self) -> &'static str {
        self.restricted.map_or(self.kind.name(), |restricted| &restricted.name)
    }

    /// The family of its members' one-vertex minors. A measurement lowers the distance by at most
    /// one, and leaves no state of Type II.
    pub fn parents(self) -> Self {
        let own = self.restrictions();
        if own.is_minor_closed() {
            return self;
        }
        let min_distance = own.min_distance.map(|least| least - 1).filter(|&least| least > 1);
        Self::of_normal(self.kind, Restrictions { min_distance, type_ii: false, ..own.clone() })
    }

    /// This family, that of its parents, and so on. The last is its own parents' family.
    pub fn lineage(self) -> impl Iterator<Item = Self> {
        let next = |&family: &Self| Some(family.parents()).filter(|&parents| parents != family);
        std::iter::successors(Some(self), next)
    }

    /// The family without its distance and type.
    pub fn minor_closed_part(self) -> Self {
        self.lineage().last().unwrap_or(self)
    }

    /// Whether its restrictions are among those of another family, so that it has all its members.
    pub fn includes(self, other: Self) -> bool {
        self.kind == other.kind && other.restrictions().imply(self.restrictions())
    }

    /// Its level with `n` vertices.
    pub fn at(self, n: usize) -> Level {
        Level { family: self, n }
    }
}

impl From<Kind> for Family {
    fn from(kind: Kind) -> Self {
        Self { kind, restricted: None }
    }
}

/// Reads a [name](Family::name), and no other spelling of it.
impl FromStr for Family {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let found = known().get(name).copied();
        let read = || {
            let (kind, restrictions) = Restrictions::named(name)?;
            Self::new(kind, &restrictions).ok().filter(|family| family.name() == name)
        };
        found.or_else(read).ok_or(Error::Damaged("a family's name is unreadable"))
    }
}

impl PartialEq for Family {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Family {}

/// By kind, and then by name. The whole family comes first.
impl Ord for Family {
    fn cmp(&self, other: &Self) -> Ordering {
        let key = |family: &Self| (family.kind, family.restricted.map(|known| &known.name));
        key(self).cmp(&key(other))
    }
}

impl PartialOrd for Family {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Hash for Family {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.name().hash(state);
    }
}
