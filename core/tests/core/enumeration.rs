use crate::{classes, level};
use orbitgen_core::engine::*;
use orbitgen_core::{Graph, Kind, bipartite_extensions, canon};
use rayon::prelude::*;
use std::collections::BTreeSet;

/// The digests pin the scheme. If one changes, through our code or nauty's, so must `SCHEME`, and
/// old stores need a migration.
fn check_counts(kind: Kind, connected: &[u64], total: &[u64], digest: &str) {
    let mut memory = MemoryLevels::new(kind);
    let levels: Vec<_> = total.iter().map(|_| memory.advance(Keep::All).unwrap()).collect();
    assert_eq!(levels.iter().map(|level| level.tally.connected()).collect::<Vec<_>>(), connected);
    assert_eq!(levels.iter().map(|level| level.tally.total()).collect::<Vec<_>>(), total);
    assert!(certificates(kind, &levels).iter().all(Certificate::holds));
    assert_eq!(Digest::of_level(levels.iter().map(|level| level.digest)).to_string(), digest);

    let classes = *total.last().unwrap() as f64;
    let bytes: usize = memory.blocks.iter().map(|block| block.bytes().len()).sum();
    assert!(bytes as f64 <= 4.0 * classes);
}

/// OEIS A090899 and A094927.
#[test]
fn lc_counts_are_the_published_ones() {
    let connected = [1, 1, 1, 2, 4, 11, 26, 101, 440, 3132, 40457, 1274068];
    check_counts(
        Kind::Lc,
        &connected,
        &[1, 2, 3, 6, 11, 26, 59, 182, 675, 3990, 45144, 1323363],
        "646c81b583fa1691eec63c6e93e011b9d2608508c5b1cea80982b31ef1f47b69",
    );
}

/// OEIS A156800 and A156801.
#[test]
fn pivot_counts_are_the_published_ones() {
    let connected = [1, 1, 2, 4, 10, 35, 134, 777, 6702, 104825, 3370317];
    check_counts(
        Kind::Pivot,
        &connected,
        &[1, 2, 4, 9, 21, 64, 218, 1068, 8038, 114188, 3493965],
        "93d5eb3b71aa4e49687a10503d51f54931c6a353e2942a69e8b1097d1c866fa3",
    );
}

/// OEIS A156802 and A156803.
#[test]
fn bipartite_counts_are_the_published_ones() {
    let connected = [1, 1, 1, 2, 3, 8, 15, 43, 110, 370, 1260, 5366, 25684, 154104, 1156716];
    let total = [1, 2, 3, 6, 10, 22, 43, 104, 250, 720, 2229, 8361, 36441, 199610, 1395326];
    check_counts(
        Kind::Bipartite,
        &connected,
        &total,
        "045aab0c58c5dbf308b135e079adb6af135e371b469127b245db390db41975a2",
    );
}

#[test]
fn every_backend_gives_the_same_shards() {
    for (kind, n) in [(Kind::Lc, 9), (Kind::Pivot, 8), (Kind::Bipartite, 11)] {
        for parents in level(kind, n).blocks {
            let compute = |backend| {
                Engine::new(Method::Augment, backend).compute_all(kind, &parents).unwrap()
            };
            let portable = compute(Backend::PORTABLE);
            assert!(
                Backend::available()
                    .into_iter()
                    .skip(1)
                    .all(|backend| compute(backend) == portable)
            );
        }
    }
}

/// The numbers of graphs are OEIS A000088, and of bipartite graphs A033995.
#[test]
fn walking_finds_the_same_classes_and_every_graph() {
    let graphs = [1, 2, 4, 11, 34, 156, 1044, 12346, 274668];
    let bipartite = [1, 2, 3, 7, 13, 35, 88, 303, 1119, 5479, 32303];
    for (kind, counts) in
        [(Kind::Lc, &graphs[..]), (Kind::Pivot, &graphs), (Kind::Bipartite, &bipartite)]
    {
        for (n, &count) in (1..).zip(counts) {
            let orbits = walk_level(kind, n, &false.into()).unwrap();
            assert_eq!(orbits.iter().map(|orbit| orbit.size).sum::<u64>(), count, "{kind} {n}");
            let class = |orbit: &WalkedOrbit| canon(kind, &orbit.member).unwrap();
            let mut walked: Vec<_> = orbits
                .iter()
                .map(class)
                .map(|class| (class.representative, class.aut_order))
                .collect();
            walked.sort();
            let stored =
                classes(&level(kind, n)).into_iter().map(|class| (class.graph, class.aut_order));
            assert!(stored.eq(walked), "{kind} {n}");
        }
    }
}

#[test]
fn the_extension_set_meets_every_connected_bipartite_class() {
    let connected = |n: usize| -> BTreeSet<Graph> {
        classes(&level(Kind::Bipartite, n))
            .into_iter()
            .map(|class| class.graph)
            .filter(Graph::is_connected)
            .collect()
    };
    for n in 2..=11 {
        let mut met = BTreeSet::new();
        for parent in connected(n - 1) {
            let extensions: Vec<Graph> = bipartite_extensions(&parent).unwrap().collect();
            let side = parent.bipartition().unwrap().count_ones() as usize;
            assert_eq!(extensions.len(), (1 << side) + (1 << (n - 1 - side)) - 2);
            met.par_extend(
                extensions
                    .par_iter()
                    .map(|graph| canon(Kind::Bipartite, graph).unwrap().representative),
            );
        }
        assert_eq!(met, connected(n));
    }
}

#[test]
fn the_certificate_catches_every_dropped_doubled_or_altered_class() {
    for kind in Kind::ALL {
        let mut memory = MemoryLevels::new(kind);
        let below: Vec<u64> =
            (1..8).map(|_| memory.advance(Keep::All).unwrap().tally.connected()).collect();
        let tally = memory.advance(Keep::All).unwrap().tally;
        let holds = |dropped: Option<Bin>, added: Option<Bin>| {
            let mut changed = Tally::default();
            tally.bins().for_each(|(bin, count)| {
                changed.add(bin, count - u64::from(Some(bin) == dropped)).unwrap()
            });
            added.into_iter().for_each(|bin| changed.add(bin, 1).unwrap());
            Certificate::new(kind, &below, &changed).holds()
        };
        assert!(holds(None, None));
        for (bin, _) in tally.bins() {
            assert!(!holds(Some(bin), None) && !holds(None, Some(bin)), "{kind} {bin:?}");
            assert!(
                !holds(Some(bin), Some(Bin { connected: !bin.connected, ..bin })),
                "{kind} {bin:?}"
            );
            // The bipartite mass is of connected classes; `recheck` covers the others' groups.
            if bin.connected || kind != Kind::Bipartite {
                for aut_order in [2 * bin.aut_order, bin.aut_order + 1, u128::MAX] {
                    assert!(!holds(Some(bin), Some(Bin { aut_order, ..bin })), "{kind} {bin:?}");
                }
            }
        }
    }
}
