//! Errors about graphs and limits.

/// Why a graph or a request was refused.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The name is none of the three kinds.
    #[error("unknown kind {0:?}: use lc, pivot or bipartite")]
    UnknownKind(String),
    /// The text is no move.
    #[error("unknown move {0:?}: write lc:V or pivot:U,V, or to measure x:V, y:V or z:V")]
    UnknownMove(String),
    /// The input is past a stated limit.
    #[error("{n} vertices are too many for {task}: the limit is {limit}")]
    TooManyVertices {
        /// The size asked for.
        n: usize,
        /// The largest size allowed.
        limit: usize,
        /// What has the limit.
        task: &'static str,
    },
    /// Levels start at one vertex.
    #[error("n must be at least 1")]
    LevelZero,
    /// A vertex number is not below the number of vertices.
    #[error("there is no vertex {vertex}: the graph has {n} vertices, counted from 0")]
    NoSuchVertex {
        /// The vertex asked for.
        vertex: usize,
        /// The number of vertices.
        n: usize,
    },
    /// An edge joins a vertex to itself.
    #[error("vertex {0} has a loop, and graphs must be simple")]
    Loop(usize),
    /// A pivot needs an edge.
    #[error("cannot pivot on {0},{1}: they are not joined by an edge")]
    NoSuchEdge(usize, usize),
    /// A list of vertices does not name each one once.
    #[error("the list is not a permutation of the {0} vertices")]
    NotAPermutation(usize),
    /// The kind `bipartite` was given a graph with an odd cycle.
    #[error("the graph is not bipartite: it has an odd cycle (use the kind pivot)")]
    NotBipartite,
    /// The text is not graph6.
    #[error("bad graph6: {0}")]
    Graph6(String),
    /// The input is past a stated limit on something other than vertices.
    #[error("{found} {unit} are too many for {task}: the limit is {limit}")]
    TooLarge {
        /// The size asked for.
        found: usize,
        /// What is counted.
        unit: &'static str,
        /// The largest size allowed.
        limit: usize,
        /// What has the limit.
        task: &'static str,
    },
    /// An orbit is larger than the caller allowed.
    #[error("the orbit has more than {0} members")]
    OrbitTooLarge(usize),
    /// A request makes no sense for its input. The text says why.
    #[error("{0}")]
    NotAllowed(String),
    /// A result failed orbitgen's own check. This is a bug.
    #[error("internal check failed, please report it: {0}")]
    SelfCheck(&'static str),
    /// Stored or received bytes do not decode.
    #[error("damaged data: {0}")]
    Damaged(&'static str),
    /// A list of vertices names one twice.
    #[error("vertex {0} is named twice")]
    RepeatedVertex(usize),
    /// An operation names a vertex that an earlier one has removed.
    #[error("vertex {0} has been measured, and is gone")]
    Measured(usize),
    /// One of a list of operations cannot be made.
    #[error("move {number} ({operation}): {cause}")]
    InOperation {
        /// Its place in the list, from 1.
        number: usize,
        /// As it is written.
        operation: String,
        /// What is wrong with it.
        cause: Box<Error>,
    },
    /// The caller's [`Watcher`](crate::Watcher) ended a search.
    #[error("the search was stopped before its end")]
    Stopped,
    /// An answer would take more work than its [`Budget`](crate::Budget) allows.
    #[error("this needs at least {:.1e} steps, and the budget is {:.1e}", *needed as f64, *budget as f64)]
    OverBudget {
        /// The steps that were spent, and those of the next piece of work.
        needed: u64,
        /// The steps that were allowed.
        budget: u64,
    },
}

impl Error {
    pub(crate) fn check_limit(
        found: usize,
        unit: &'static str,
        limit: usize,
        task: &'static str,
    ) -> Result<(), Self> {
        if found > limit { Err(Self::TooLarge { found, unit, limit, task }) } else { Ok(()) }
    }

    /// Refuses `n` vertices if they are more than `limit`.
    pub(crate) fn check_size(n: usize, limit: usize, task: &'static str) -> Result<(), Self> {
        if n > limit { Err(Self::TooManyVertices { n, limit, task }) } else { Ok(()) }
    }
}
