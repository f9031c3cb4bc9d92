//! A safe wrapper over nauty, by Brendan McKay and Adolfo Piperno.
//!
//! The crate's `tls` feature keeps nauty's search state per thread, so threads may call freely.
//! nauty's callbacks carry no user pointer, so they write to a thread-local.
#![allow(unsafe_code)]

use nauty_Traces_sys as sys;
use std::cell::RefCell;
use std::ffi::c_int;

/// The most vertices whose neighbours fit in one of nauty's words.
const SIZE: usize = 64;

/// Takes each vertex's set of neighbours. Returns those sets for the relabelling that nauty picks
/// among all, and the new label of each vertex.
pub(crate) fn canonical_labelling(graph: &[u64]) -> ([u64; SIZE], [u8; SIZE]) {
    let n = graph.len();
    assert!(n <= SIZE);
    if n == 0 {
        return ([0; SIZE], [0; SIZE]);
    }
    // nauty's vertex 0 is a word's highest bit.
    let mut rows: [sys::setword; SIZE] = [0; SIZE];
    for (slot, row) in rows.iter_mut().zip(graph) {
        *slot = row.reverse_bits();
    }
    let mut canonical = [0; SIZE];
    let [mut order, mut cells, mut orbits] = [[0; SIZE]; 3];
    let mut options = sys::optionblk { getcanon: sys::TRUE, ..Default::default() };
    let mut stats = sys::statsblk::default();
    // SAFETY: 1 ≤ n ≤ 64, so a row is one 64-bit word and every array has n entries or more.
    unsafe {
        sys::densenauty(
            rows.as_mut_ptr(),
            order.as_mut_ptr(),
            cells.as_mut_ptr(),
            orbits.as_mut_ptr(),
            &mut options,
            &mut stats,
            1,
            n as c_int,
            canonical.as_mut_ptr(),
        );
    }
    assert_eq!(stats.errstatus, 0, "nauty accepts every graph of this size");
    let mut labels = [0; SIZE];
    (0..).zip(&order[..n]).for_each(|(label, &v)| labels[v as usize] = label);
    (canonical.map(u64::reverse_bits), labels)
}

/// What nauty finds out about a coloured graph.
#[derive(Debug, Default)]
pub(crate) struct Analysis {
    /// The vertices in canonical order.
    pub canonical_order: Vec<usize>,
    /// The lowest vertex in each vertex's orbit.
    pub orbits: Vec<usize>,
    /// Generators of the automorphism group, as the images of all vertices.
    pub generators: Vec<Vec<usize>>,
    /// The indices of a stabiliser chain. Their product is the exact group order, which nauty's
    /// own floating-point figure is not.
    pub indices: Vec<usize>,
}

thread_local! {
    static FOUND: RefCell<Analysis> = RefCell::default();
}

/// Analyses a graph without loops or repeated edges. The canonical order lists lower colours first.
pub(crate) fn analyse(colours: &[u64], edges: &[(usize, usize)]) -> Analysis {
    let n = colours.len();
    assert!(n > 0 && n < c_int::MAX as usize / 2);
    let mut graph = Adjacency::new(n, edges);
    let mut canonical = graph.clone();
    let mut order: Vec<c_int> = (0..n as c_int).collect();
    order.sort_by_key(|&v| colours[v as usize]);
    let same_colour = |pair: &[c_int]| colours[pair[0] as usize] == colours[pair[1] as usize];
    let mut cells: Vec<c_int> =
        order.windows(2).map(|pair| same_colour(pair).into()).chain([0]).collect();
    let mut orbits = vec![0; n];
    let mut options = sys::optionblk {
        getcanon: sys::TRUE,
        defaultptn: sys::FALSE,
        userautomproc: Some(on_generator),
        userlevelproc: Some(on_level),
        ..sys::optionblk::default_sparse()
    };
    let mut stats = sys::statsblk::default();
    // SAFETY: `Adjacency::new` has checked every end point, and the arrays have n entries.
    // `canonical` is as large as `graph`, so nauty does not reallocate memory that Rust owns.
    unsafe {
        sys::sparsenauty(
            &mut graph.borrow(),
            order.as_mut_ptr(),
            cells.as_mut_ptr(),
            orbits.as_mut_ptr(),
            &mut options,
            &mut stats,
            &mut canonical.borrow(),
        );
    }
    assert_eq!(stats.errstatus, 0, "nauty accepts every graph of this size");
    Analysis { canonical_order: vertices(&order), orbits: vertices(&orbits), ..FOUND.take() }
}

fn vertices(list: &[c_int]) -> Vec<usize> {
    list.iter().map(|&v| v as usize).collect()
}

#[derive(Clone)]
struct Adjacency {
    starts: Vec<usize>,
    degrees: Vec<c_int>,
    neighbours: Vec<c_int>,
}

impl Adjacency {
    fn new(n: usize, edges: &[(usize, usize)]) -> Self {
        let arcs = || edges.iter().flat_map(|&(u, v)| [(u, v), (v, u)]);
        let mut degrees = vec![0; n];
        arcs().for_each(|(u, _)| degrees[u] += 1);
        let end = |end: &mut usize, &degree: &c_int| {
            *end += degree as usize;
            Some(*end)
        };
        let mut starts: Vec<usize> = degrees.iter().scan(0, end).collect();
        let mut neighbours = vec![0; 2 * edges.len()];
        for (u, v) in arcs() {
            starts[u] -= 1;
            neighbours[starts[u]] = v as c_int;
        }
        Self { starts, degrees, neighbours }
    }

    fn borrow(&mut self) -> sys::sparsegraph {
        sys::sparsegraph {
            nde: self.neighbours.len(),
            nv: self.starts.len() as c_int,
            v: self.starts.as_mut_ptr(),
            d: self.degrees.as_mut_ptr(),
            e: self.neighbours.as_mut_ptr(),
            w: std::ptr::null_mut(),
            vlen: self.starts.len(),
            dlen: self.degrees.len(),
            elen: self.neighbours.len(),
            wlen: 0,
        }
    }
}

unsafe extern "C" fn on_generator(
    _: c_int,
    images: *mut c_int,
    _: *mut c_int,
    _: c_int,
    _: c_int,
    n: c_int,
) {
    // SAFETY: nauty passes a permutation of its n vertices, valid during this call.
    let images = unsafe { std::slice::from_raw_parts(images, n as usize) };
    FOUND.with_borrow_mut(|found| found.generators.push(vertices(images)));
}

#[rustfmt::skip]
extern "C" fn on_level(
    _: *mut c_int, _: *mut c_int, _: c_int, _: *mut c_int, _: *mut sys::statsblk, _: c_int,
    index: c_int, _: c_int, _: c_int, _: c_int, _: c_int,
) {
    FOUND.with_borrow_mut(|found| found.indices.push(index as usize));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn group_orders_are_exact_on_every_thread() {
        std::thread::scope(|scope| {
            for n in 20..30 {
                scope.spawn(move || {
                    let edges: Vec<_> = (1..=n).map(|leaf| (0, leaf)).collect();
                    let star = analyse(&vec![0; n + 1], &edges);
                    let order: u128 = star.indices.iter().map(|&index| index as u128).product();
                    assert_eq!(order, (1..=n as u128).product());
                });
            }
        });
    }

    #[test]
    fn there_are_156_graphs_on_six_vertices() {
        let graphs: std::collections::HashSet<_> = crate::graph::samples::all_graphs(6)
            .map(|graph| canonical_labelling(graph.rows()).0)
            .collect();
        assert_eq!(graphs.len(), 156);
    }
}
