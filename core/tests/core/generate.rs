//! Streams of classes, and the published counts of families.

use crate::families::FAMILIES;
use crate::{classes, cycle, graph, level, restricted};
use orbitgen_core::*;

fn selection(name: &str) -> (Kind, Selection) {
    let (mut selection, (kind, restrictions)) = (Selection::default(), restricted(name));
    selection.restrictions = restrictions;
    (kind, selection)
}

fn listed(kind: Kind, n: usize, selection: &Selection) -> Vec<Class> {
    generate(kind, n, selection).unwrap().map(Result::unwrap).collect()
}

fn counts(
    name: &str,
    levels: impl IntoIterator<Item = usize>,
    change: fn(&mut Selection),
) -> Vec<usize> {
    let (kind, mut selection) = selection(name);
    change(&mut selection);
    levels.into_iter().map(|n| listed(kind, n, &selection).len()).collect()
}

#[test]
fn a_stream_is_the_level_filtered_as_classes_as_text_and_in_parts() {
    let whole = [("lc", 1), ("lc", 10), ("pivot", 9), ("bipartite", 12)];
    for (name, n) in FAMILIES.map(|(name, n)| (name, n.min(8))).into_iter().chain(whole) {
        for connected in [false, true] {
            let (kind, mut selection) = selection(name);
            selection.connected = connected;
            let mut expected = classes(&level(kind, n));
            expected.retain(|Class { graph, .. }| {
                (!connected || graph.is_connected())
                    && selection.restrictions.admit(kind, graph).unwrap()
            });
            assert!(listed(kind, n, &selection) == expected, "{name}");

            let mut found = Vec::new();
            for part in 0..3 {
                selection.part = Some((part, 3));
                for run in
                    generate_lines(None, kind, n, &selection, true).unwrap().0.map(Result::unwrap)
                {
                    let graphs = std::str::from_utf8(&run.text).unwrap().lines().map(graph);
                    found.extend(graphs.zip(run.aut_orders.unwrap()));
                }
            }
            assert!(
                found.into_iter().eq(expected.into_iter().map(|it| (it.graph, it.aut_order))),
                "{name}"
            );
        }
    }
}

#[test]
fn parts_that_are_cut_below_the_parents_make_up_the_whole() {
    let (kind, mut selection) = selection("pivot");
    let mut whole = generate(kind, 11, &selection).unwrap();
    for part in 0..4 {
        selection.part = Some((part, 4));
        let same = generate(kind, 11, &selection)
            .unwrap()
            .map(|class| assert!(Some(class) == whole.next()));
        assert!(same.count() > 100_000);
    }
    assert!(whole.next().is_none());
    selection.part = Some((4, 4));
    assert!(generate(kind, 11, &selection).is_err());
}

#[test]
fn a_stream_starts_at_once_can_be_stopped_and_runs_inside_a_pool_of_one_thread() {
    let mut classes = generate(Kind::Pivot, 14, &Selection::default()).unwrap();
    assert_eq!(classes.next().unwrap().unwrap().graph.edge_count(), 0);
    classes.stop_flag().store(true, std::sync::atomic::Ordering::Relaxed);
    assert_eq!(classes.last(), Some(Err(Error::Stopped)));

    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    assert_eq!(pool.install(|| counts("lc", [7], |_| ())), [59]);
}

#[test]
fn obstructions_are_the_classes_outside_whose_minors_are_all_inside() {
    let mut found = 0;
    for (name, _) in FAMILIES {
        let (kind, mut selection) = selection(name);
        selection.obstructions = true;
        if name.contains("distance") || name.contains("type") {
            assert!(generate(kind, 5, &selection).is_err());
            continue;
        }
        let admits = |graph: &Graph| selection.restrictions.admit(kind, graph).unwrap();
        let is_obstruction = |Class { graph, .. }: &Class| {
            let letters = |v| [Operation::Z(v), Operation::X(v, None), Operation::Y(v)];
            let mut measurements = (0..graph.n())
                .flat_map(|v| letters(v).into_iter().take(2 + usize::from(kind == Kind::Lc)));
            !admits(graph)
                && measurements
                    .all(|it| admits(&Minor::after(graph, &[it]).unwrap().replay(graph).unwrap()))
        };
        for n in 1..=8 {
            let expected =
                Vec::from_iter(classes(&level(kind, n)).into_iter().filter(is_obstruction));
            assert!(listed(kind, n, &selection) == expected, "{name}, n = {n}");
            found += expected.len();
        }
    }
    assert!(found > 30);
}

/// A110306 and A106169, Varbanov's count, and Bae's threshold with A151824.
#[test]
fn counts_of_families_are_the_published_ones() {
    assert_eq!(counts("lc type=II", [2, 4, 6, 8, 10, 11, 12], |_| ()), [1, 2, 6, 21, 128, 0, 3079]);
    assert_eq!(counts("lc type=II distance=4", [6, 8, 10], |_| ()), [1, 3, 19]);
    assert_eq!(counts("lc distance=5", [13], |_| ()), [85_845]);
    assert_eq!(counts("lc avoid=C?", [10, 11], |_| ()), [1, 0]);
    assert_eq!(counts("lc avoid=D??", [11, 12], |it| it.connected = true), [3184, 12_323]);
}

/// Bouchet's, those of Adler, Farley and Proskurowski, and those of arXiv:2607.23101.
#[test]
fn obstructions_to_widths_are_the_published_ones() {
    let obstructions = |name| counts(name, 4..=11, |selection| selection.obstructions = true);
    assert_eq!(obstructions("lc rw=1"), [0, 1, 0, 0, 0, 0, 0, 0]);
    assert_eq!(obstructions("lc lrw=1"), [0, 1, 2, 0, 0, 0, 0, 0]);
    assert_eq!(obstructions("lc rw=2"), [0, 0, 0, 0, 1, 18, 6, 0]);
    let (kind, mut selection) = selection("lc rw=1");
    selection.obstructions = true;
    assert_eq!(
        listed(kind, 5, &selection)[0].graph,
        canon(kind, &cycle(5)).unwrap().representative
    );
}

/// Without the path on four vertices, every component is a star. So the classes are partitions (A000041).
#[test]
fn a_small_family_goes_past_the_sieves() {
    assert_eq!(counts("lc avoid=Ch", [15, 18], |_| ()), [176, 385]);
    assert_eq!(counts("bipartite rw=0", [24], |_| ()), [1]);
}
