//! The figures of C. Riera, L. E. Danielsen and M. G. Parker, "On Pivot Orbits of Boolean
//! Functions" (2006). They are only ever compared with.

/// Table 1: mean K_IH from n = 2.
pub const MEAN_ALL: [f64; 8] = [1.500, 1.750, 1.390, 1.039, 1.000, 1.000, 1.000, 1.000];
pub const MEAN_QUADRATIC: [f64; 8] = [1.500, 2.500, 4.438, 8.188, 15.486, 29.726, 57.918, 113.227];

/// The paper's means are exhaustive up to these n, and of this many samples beyond.
pub const EXHAUSTIVE_ALL: usize = 4;
pub const EXHAUSTIVE_QUADRATIC: usize = 7;
pub const SAMPLES: u64 = 100_000;

/// The right values of the two exhaustive means that the paper has wrong.
pub const SLIP_ALL: (usize, f64) = (4, 1.38867);
pub const SLIP_QUADRATIC: (usize, f64) = (7, 29.7793);

/// The numbers of connected classes and of all classes, from n = 1.
pub type Counts = [&'static [u64]; 2];

/// Table 2.
pub const LC: Counts = [
    &[1, 1, 1, 2, 4, 11, 26, 101, 440, 3132, 40457, 1274068],
    &[1, 2, 3, 6, 11, 26, 59, 182, 675, 3990, 45144, 1323363],
];

/// Table 3.
pub const PIVOT: Counts = [
    &[1, 1, 2, 4, 10, 35, 134, 777, 6702, 104825, 3370317, 231557290],
    &[1, 2, 4, 9, 21, 64, 218, 1068, 8038, 114188, 3493965, 235176097],
];
pub const BIPARTITE: Counts = [
    &[1, 1, 1, 2, 3, 8, 15, 43, 110, 370, 1260, 5366, 25684],
    &[1, 2, 3, 6, 10, 22, 43, 104, 250, 720, 2229, 8361, 36441],
];

/// Table 4: indecomposable codes from n = 1, and the isodual ones at n = 2, 4, ….
pub const CODES: [u64; 13] = [1, 1, 2, 3, 6, 13, 30, 76, 220, 700, 2520, 10503, 51368];
pub const ISODUAL: [u64; 6] = [1, 1, 3, 10, 40, 229];

/// Table 5.
pub const LABELLED_PIVOT: Counts =
    [&[1, 1, 2, 11, 119, 2303, 80923], &[1, 2, 6, 29, 240, 3623, 105564]];
pub const LABELLED_BIPARTITE: Counts =
    [&[1, 1, 1, 4, 26, 251, 3412], &[1, 2, 5, 18, 92, 693, 7613]];
