use crate::level;
use orbitgen_core::engine::{
    Block, Engine, Filter, Keep, Key, MemoryLevels, Piece, Shard, Tally, count_labelled_orbits,
    distances, recheck,
};
use orbitgen_core::{Graph, Kind, StateFacts};
use std::sync::atomic::AtomicBool;

fn graphs(block: &Block) -> Vec<Graph> {
    block.classes().map(|class| class.unwrap().graph).collect()
}

/// Checks both ways of filtering against `passes`, and says how many classes passed.
fn assert_filters(block: &Block, filter: &Filter, passes: impl Fn(&Graph) -> bool) -> usize {
    let counts = [2..5, 0..u64::MAX].map(|range| {
        let mut slow: Vec<_> = (0..).zip(block.classes().map(Result::unwrap)).collect();
        slow.retain(|(index, class)| range.contains(index) && passes(&class.graph));
        assert_eq!(block.select(range.clone(), filter).unwrap(), slow);
        let lines: String = slow.iter().map(|(_, class)| format!("{}\n", class.graph)).collect();
        let mut fast = Vec::new();
        block.write_graph6(range, filter, &mut fast).unwrap();
        assert_eq!(String::from_utf8(fast).unwrap(), lines);
        slow.len()
    });
    counts[1]
}

#[test]
fn fast_graph6_matches_the_encoder() {
    for (kind, top) in [(Kind::Lc, 10), (Kind::Bipartite, 13)] {
        for block in (1..=top).flat_map(|n| level(kind, n).blocks) {
            assert_filters(&block, &Filter::default(), |_| true);
            let connected = Filter { connected: true, ..Filter::default() };
            assert_filters(&block, &connected, Graph::is_connected);
        }
    }
}

#[test]
fn distance_and_type_by_parent_are_those_of_each_class() {
    let (facts, mut type_ii) = (|graph: &Graph| StateFacts::of(graph).unwrap(), 0);
    for block in (1..=10).flat_map(|n| level(Kind::Lc, n).blocks) {
        let census = distances(&block).unwrap();
        for (d, counts) in census.into_iter().enumerate().take(6) {
            let found = [true, false].map(|connected| {
                let filter = Filter { connected, distances: Some(d..=d), ..Filter::default() };
                assert_filters(&block, &filter, |graph| {
                    facts(graph).distance == Some(d) && (!connected || graph.is_connected())
                }) as u64
            });
            assert_eq!(found, counts);
        }
        for wanted in [false, true] {
            let filter = Filter { type_ii: Some(wanted), ..Filter::default() };
            let found = assert_filters(&block, &filter, |graph| facts(graph).type_ii == wanted);
            type_ii += if wanted { found } else { 0 };
        }
    }
    // Danielsen and Parker count these Type II codes at n = 2, 4, 6, 8 and 10.
    assert_eq!(type_ii, 1 + 2 + 6 + 21 + 128);
}

#[test]
fn a_block_finds_just_its_own_classes() {
    let levels = [level(Kind::Pivot, 8), level(Kind::Lc, 10)];
    let mut random = fastrand::Rng::with_seed(2);
    for (pair, part) in
        levels.iter().flat_map(|level| level.blocks.windows(2)).zip([2, 20].repeat(999))
    {
        let own = graphs(&pair[0]);
        assert_eq!(pair[0].first_key().ok(), Key::of(&own[0]));
        let mut wanted: Vec<Graph> = pair.iter().chain(pair).flat_map(graphs).collect();
        wanted.retain(|_| random.u8(..part) == 0);
        for graph in wanted.iter_mut().step_by(3) {
            graph.add_edge(random.usize(..6), random.usize(6..8)).unwrap();
        }
        wanted.sort();
        let slow = |graph| own.iter().position(|own| own == graph).map(|index| index as u64);
        let fast = pair[0].find(wanted.iter().map(|graph| Key::of(graph).unwrap())).unwrap();
        assert_eq!(fast, Vec::from_iter(wanted.iter().map(slow)));
    }
}

#[test]
fn a_shard_is_the_same_in_any_number_of_pieces() {
    let (mut engine, stop, mut most) = (Engine::default(), AtomicBool::new(false), 0);
    for (kind, m) in [(Kind::Lc, 0), (Kind::Lc, 9), (Kind::Pivot, 8), (Kind::Bipartite, 11)] {
        for parents in level(kind, m).blocks {
            let whole = engine.compute_all(kind, &parents).unwrap();
            for count in [2, 5, 100] {
                let compute = |range| engine.compute(kind.into(), &parents, range, &stop).unwrap();
                let pieces =
                    Vec::from_iter(Piece::ranges(&parents, count).into_iter().map(compute));
                assert_eq!(Shard::of_pieces(kind.into(), &parents, &pieces).unwrap(), whole);
                assert!(Shard::of_pieces(kind.into(), &parents, &pieces[1..]).is_err());
                most = most.max(pieces.len());
            }
        }
    }
    assert!(most > 5);
}

#[test]
fn recheck_passes_true_shards_and_no_changed_class() {
    for kind in Kind::ALL {
        let parents = &level(kind, 5).blocks[0];
        let shard = Engine::default().compute_all(kind, parents).unwrap();
        let blocks = shard.blocks.unwrap();
        assert_eq!(recheck(kind.into(), parents, &blocks, 1), Ok(shard.tally.clone()));
        assert!(
            recheck(kind.into(), parents, &[blocks[0].clone(), blocks[0].clone()], 1)
                .unwrap_err()
                .contains("repeated")
        );
        assert!(
            recheck(kind.into(), &Block::root(), &blocks, 1).unwrap_err().contains("another shard")
        );

        for bit in 0..8 * blocks[0].bytes().len() {
            let mut bytes = blocks[0].bytes().to_vec();
            bytes[bit / 8] ^= 1 << (bit % 8);
            let changed = Block::from_bytes(6, bytes);
            // Only true classes may pass. A missing one is for the certificate to catch.
            if recheck(kind.into(), parents, std::slice::from_ref(&changed), 1).is_ok() {
                let all: Vec<_> = blocks.iter().flat_map(Block::classes).collect();
                assert!(changed.classes().all(|class| all.contains(&class)), "{kind}, bit {bit}");
            }
        }
    }
}

#[test]
fn every_decoder_refuses_a_damaged_block_or_reads_the_same_classes() {
    let mut random = fastrand::Rng::with_seed(3);
    let (mut readable, mut unreadable) = (0, 0);
    for kind in Kind::ALL {
        let good = level(kind, 6).blocks.remove(0);
        for _ in 0..1500 {
            let mut bytes = good.bytes().to_vec();
            bytes.truncate(random.usize(1..=2 * bytes.len()));
            (0..random.u8(1..4)).for_each(|_| *random.choice(&mut bytes).unwrap() = random.u8(..));
            let block = Block::from_bytes(
                random.choice([0, 1, 5, 6, 6, 6, 6, 7, 24, 25, 300]).unwrap(),
                bytes,
            );
            let decoded: Result<Vec<_>, _> = block.classes().collect();
            let mut text = Vec::new();
            let written = block.write_graph6(0..u64::MAX, &Filter::default(), &mut text);
            let tally = Tally::of_block(kind, &block);
            let children = Engine::default().compute_all(kind, &block);
            let orbits = count_labelled_orbits(kind, &block);
            if let Ok(classes) = decoded {
                let lines: String =
                    classes.iter().map(|class| format!("{}\n", class.graph)).collect();
                assert_eq!((written, text), (Ok(()), lines.into_bytes()));
                assert_eq!(tally.unwrap().total(), classes.len() as u64);
                readable += 1;
            } else {
                let accepted = [written.is_ok(), tally.is_ok(), children.is_ok(), orbits.is_ok()];
                assert_eq!(accepted, [false; 4], "{kind} {block:?}");
                unreadable += 1;
            }
        }
    }
    assert!(readable > 30 && unreadable > 3000, "{readable} {unreadable}");
}

#[test]
fn a_tally_that_is_cut_inside_a_bin_is_refused() {
    let tally =
        MemoryLevels::up_to(Kind::Pivot, 8, Keep::Counts).unwrap().summaries()[7].tally.clone();
    let bytes = tally.to_bytes();
    let whole = (0..=bytes.len()).filter_map(|length| Tally::from_bytes(&bytes[..length]).ok());
    assert!(whole.map(|part| part.bins().count()).eq(0..=tally.bins().count()));
    assert_eq!(Tally::from_bytes(&bytes), Ok(tally));
}
