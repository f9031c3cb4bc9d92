use crate::level;
use orbitgen_core::Kind;
use orbitgen_core::engine::{
    Block, Engine, Keep, MemoryLevels, Tally, count_labelled_orbits, recheck,
};

#[test]
fn fast_graph6_matches_the_encoder() {
    for (kind, top) in [(Kind::Lc, 10), (Kind::Bipartite, 13)] {
        for block in (1..=top).flat_map(|n| level(kind, n).blocks) {
            for (range, connected) in [(0..u64::MAX, false), (0..u64::MAX, true), (2..5, false)] {
                let graphs = (0..)
                    .zip(block.classes())
                    .filter(|(index, _)| range.contains(index))
                    .map(|(_, class)| class.unwrap().graph);
                let slow: String = graphs
                    .filter(|graph| !connected || graph.is_connected())
                    .map(|graph| format!("{graph}\n"))
                    .collect();
                let mut fast = Vec::new();
                block.write_graph6(range, connected, &mut fast).unwrap();
                assert_eq!(String::from_utf8(fast).unwrap(), slow);
            }
        }
    }
}

#[test]
fn recheck_passes_true_shards_and_no_changed_class() {
    for kind in Kind::ALL {
        let parents = &level(kind, 5).blocks[0];
        let shard = Engine::default().compute_all(kind, parents).unwrap();
        let blocks = shard.blocks.unwrap();
        assert_eq!(recheck(kind, parents, &blocks, 1), Ok(shard.tally.clone()));
        assert!(
            recheck(kind, parents, &[blocks[0].clone(), blocks[0].clone()], 1)
                .unwrap_err()
                .contains("repeated")
        );
        assert!(recheck(kind, &Block::root(), &blocks, 1).unwrap_err().contains("another shard"));

        for bit in 0..8 * blocks[0].bytes().len() {
            let mut bytes = blocks[0].bytes().to_vec();
            bytes[bit / 8] ^= 1 << (bit % 8);
            let changed = Block::from_bytes(6, bytes);
            // Only true classes may pass. A missing one is for the certificate to catch.
            if recheck(kind, parents, std::slice::from_ref(&changed), 1).is_ok() {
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
            let written = block.write_graph6(0..u64::MAX, false, &mut text);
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
