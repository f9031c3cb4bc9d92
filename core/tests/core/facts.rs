use crate::equivalence::labelled_orbits;
use crate::{classes, clique, cycle, level, members};
use orbitgen_core::engine::{count_labelled_orbits, distances, exponential_formula_holds};
use orbitgen_core::samples::{random_graph, scrambled};
use orbitgen_core::{Kind, Labels, Picture, PictureFormat, StateFacts, labelled_orbit_size};

#[test]
fn facts_match_walked_orbits() {
    for kind in Kind::ALL {
        for class in (1..=7).flat_map(|n| classes(&level(kind, n))) {
            let (graph, orbit) = (&class.graph, members(kind, &class.graph, Labels::Kept));
            assert_eq!(labelled_orbit_size(kind, graph), Ok(orbit.len() as u64), "{kind} {graph}");
            if kind == Kind::Lc {
                let facts = StateFacts::of(graph).unwrap();
                assert_eq!(
                    facts.holds_bipartite,
                    orbit.iter().any(|member| member.bipartition().is_some()),
                    "{graph}"
                );
                assert_eq!(facts.type_ii, graph.rows().iter().all(|row| row.count_ones() % 2 == 1));
                let least_degree = orbit
                    .iter()
                    .flat_map(|member| member.rows())
                    .map(|row| row.count_ones() as usize)
                    .min();
                assert_eq!(facts.distance, least_degree.map(|degree| degree + 1), "{graph}");
                assert_eq!(facts.weight_enumerator.iter().sum::<u64>(), 1 << graph.n());
            }
        }
    }
}

#[test]
fn large_labelled_orbit_sizes_are_right_and_invariant() {
    let mut random = fastrand::Rng::with_seed(8);
    for n in [9, 10, 13, 17, 18] {
        assert_eq!(labelled_orbit_size(Kind::Lc, &clique(n)), Ok(n as u64 + 1));
        for kind in Kind::ALL {
            let graph = random_graph(kind, n, &mut random);
            let size = labelled_orbit_size(kind, &graph).unwrap();
            assert_eq!(labelled_orbit_size(kind, &scrambled(kind, &graph, &mut random)), Ok(size));
            if size < 30_000 {
                assert_eq!(members(kind, &graph, Labels::Kept).len() as u64, size);
            }
        }
    }
}

#[test]
fn labelled_counts_match_a_walk_of_all_labelled_graphs() {
    for kind in Kind::ALL {
        let mut connected = Vec::new();
        for n in 1..=9 {
            let add = |sum: [u128; 2], block| {
                [0, 1].map(|i| sum[i] + count_labelled_orbits(kind, block).unwrap()[i])
            };
            let counts = level(kind, n).blocks.iter().fold([0; 2], add);
            connected.push(counts[0]);
            assert!(
                exponential_formula_holds(&connected, counts[1])
                    && !exponential_formula_holds(&connected, counts[1] + 1)
            );
            if n <= 6 {
                let orbits = labelled_orbits(kind, n);
                assert_eq!(
                    counts,
                    [
                        orbits.iter().filter(|orbit| orbit[0].is_connected()).count() as u128,
                        orbits.len() as u128
                    ]
                );
            }
        }
    }
}

/// From Danielsen and Parker's database of self-dual additive codes.
#[test]
fn distances_at_ten_vertices_are_the_published_ones() {
    let blocks = level(Kind::Lc, 10).blocks;
    let total = |distance: usize| {
        blocks.iter().map(|block| distances(block).unwrap()[distance][1]).sum::<u64>()
    };
    assert_eq!([1, 2, 3, 4, 5].map(total), [675, 2618, 577, 120, 0]);
}

#[test]
fn pictures_show_every_vertex_edge_and_member() {
    let svg = Picture::of_graph(&cycle(7)).render(PictureFormat::Svg);
    assert_eq!(["<circle", "<line", "<text"].map(|tag| svg.matches(tag).count()), [7; 3]);
    let orbit = Picture::of_orbit(Kind::Lc, &cycle(5), Labels::Ignored, 40).unwrap();
    let dot = orbit.render(PictureFormat::Dot);
    assert_eq!(
        (dot.matches("subgraph cluster").count(), dot.matches("label=\"lc:").count()),
        (3, 2)
    );
    assert_eq!(orbit.render(PictureFormat::Svg).matches("marker-end").count(), 2);
    assert!(Picture::of_orbit(Kind::Lc, &cycle(7), Labels::Ignored, 40).is_err());
    for n in 0..3 {
        let svg = Picture::of_orbit(Kind::Lc, &clique(n), Labels::Kept, 1)
            .unwrap()
            .render(PictureFormat::Svg);
        assert!(!svg.contains("NaN") && !svg.contains("inf"));
    }
}
