//! Families as shards, and their certificates.

use crate::{classes, level, restricted};
use orbitgen_core::counting::LevelSum;
use orbitgen_core::counting::evidence::{self, Evidence};
use orbitgen_core::engine::*;
use orbitgen_core::samples::scrambled;
use orbitgen_core::{Kind, Restrictions};
use serde_json::Value;
use std::collections::HashMap;

/// The graphs are the paths on 4, 5 and 6 vertices, the cycles on 5 and 6, the wheel on 6, two edges,
/// an edge beside two vertices, and edgeless ones.
pub const FAMILIES: [(&str, usize); 29] = [
    ("lc distance=2", 9),
    ("lc distance=3", 10),
    ("lc distance=4", 10),
    ("lc type=II", 10),
    ("lc distance=3 type=II", 10),
    ("lc avoid=@", 3),
    ("lc avoid=C?", 9),
    ("lc avoid=Ch", 9),
    ("lc avoid=Dhc", 9),
    ("lc avoid=Ehfw", 9),
    ("lc avoid=C` avoid=D??", 9),
    ("lc rw=0", 6),
    ("lc rw=1", 9),
    ("lc rw=2", 9),
    ("lc lrw=1", 9),
    ("lc lrw=2", 9),
    ("lc rw=1 lrw=2 avoid=EhCG", 9),
    ("lc distance=3 rw=2 avoid=D??", 9),
    ("lc type=II lrw=2", 10),
    ("pivot avoid=D??", 8),
    ("pivot avoid=Dhc avoid=C_", 8),
    ("pivot rw=1", 8),
    ("pivot rw=2", 8),
    ("pivot lrw=2 avoid=DhC", 8),
    ("bipartite avoid=EhEG", 10),
    ("bipartite avoid=E???", 10),
    ("bipartite rw=2", 10),
    ("bipartite lrw=1", 10),
    ("bipartite lrw=2 avoid=EhCG", 10),
];

fn family(name: &str) -> Family {
    let (kind, restrictions) = restricted(name);
    Family::new(kind, &restrictions).unwrap()
}

/// A level and those below it, as a job computes them.
#[derive(Default)]
struct Computed {
    blocks: HashMap<Level, Vec<Block>>,
    summaries: HashMap<Family, Vec<LevelSummary>>,
}

impl Computed {
    /// `change` may alter each level's shards before they are added up.
    fn up_to(last: Level, mut engine: Engine, change: impl Fn(Level, &mut Vec<Shard>)) -> Self {
        let mut computed = Self::default();
        for level in last.with_those_below() {
            let parents =
                computed.blocks.get(&level.parents()).cloned().unwrap_or(vec![Block::root()]);
            let compute = |block| engine.compute_all(level.family, block).unwrap();
            let (mut shards, mut sum) =
                (Vec::from_iter(parents.iter().map(compute)), LevelSum::new(level));
            shards.iter().for_each(|shard| shard.check(level).unwrap());
            change(level, &mut shards);
            shards
                .iter()
                .for_each(|shard| sum.add(shard.content, &shard.tally, Keep::All, 0).unwrap());
            computed.summaries.entry(level.family).or_default().push(sum.finish());
            computed.blocks.insert(
                level,
                shards.into_iter().flat_map(|shard| shard.blocks.unwrap()).collect(),
            );
        }
        computed
    }

    fn honestly(last: Level) -> Self {
        Self::up_to(last, Engine::default(), |_, _| ())
    }

    fn lineage(&self, family: Family) -> Lineage {
        Lineage::read(family, |it| {
            Ok::<_, ()>(self.summaries.get(&it).cloned().unwrap_or_default())
        })
        .unwrap()
    }

    fn classes(&self, level: Level) -> Vec<Class> {
        self.blocks[&level].iter().flat_map(Block::classes).map(Result::unwrap).collect()
    }
}

#[test]
fn a_family_is_its_whole_levels_filtered_by_the_definitions_and_is_certified() {
    let mut whole = HashMap::new();
    for (name, last) in FAMILIES {
        let (family, (kind, restrictions)) = (family(name), restricted(name));
        let computed = Computed::honestly(family.at(last));
        assert!(computed.lineage(family).first_fault().is_none(), "{name}");
        let mut left_out = 0;
        for n in 1..=last {
            let memory = whole.entry((kind, n)).or_insert_with(|| level(kind, n));
            let mut expected = classes(memory);
            left_out += expected
                .extract_if(.., |class| !restrictions.admit(kind, &class.graph).unwrap())
                .count();
            assert!(computed.classes(family.at(n)) == expected, "{name}, n = {n}");

            let filter = Filter { family: Some(family), ..Filter::default() };
            let filtered =
                memory.blocks.iter().flat_map(|block| block.select(WHOLE, &filter).unwrap());
            assert!(filtered.map(|(_, class)| class).eq(expected), "{name}, n = {n}");
        }
        assert!(left_out > 0, "{name}");
    }
}

#[test]
fn every_backend_and_the_walk_give_the_same_shards() {
    for (name, _) in FAMILIES {
        let last = family(name).at(7);
        let engines =
            Backend::available().into_iter().map(|backend| Engine::new(Method::Augment, backend));
        let walked = Computed::up_to(last, Engine::new(Method::Walk, Backend::detect()), |_, _| ());
        for engine in engines {
            assert!(
                Computed::up_to(last, engine, |_, _| ()).summaries == walked.summaries,
                "{name}"
            );
        }
    }
}

/// Stores and evidence hold these, so they must never change.
#[test]
fn names_and_digests_are_pinned() {
    let family = family("lc lrw=3 avoid=Dhc type=II rw=2 avoid=F???? distance=2");
    assert_eq!(
        family.name(),
        "lc+min-distance=2+type=II+avoid=DdW+avoid=F????+max-rank-width=2+max-linear-rank-width=3"
    );
    assert_eq!(family.name().parse(), Ok(family));
    let digest = Computed::honestly(family.at(10)).lineage(family).levels()[9].digest;
    assert_eq!(format!("{digest:.16}"), "1e3a28b168341c45");
}

#[test]
fn a_family_has_one_name_however_it_is_asked_for() {
    let (kind, mut restrictions) = restricted("pivot avoid=Dhc avoid=EhCG");
    let (expected, mut random) = (Family::new(kind, &restrictions), fastrand::Rng::with_seed(1));
    let others = restrictions.avoid.iter().rev().chain(&restrictions.avoid);
    restrictions.avoid = others.map(|graph| scrambled(kind, graph, &mut random)).collect();
    assert_eq!(Family::new(kind, &restrictions), expected);
    assert!(family("lc distance=1").is_whole());
    for name in [
        "lc+",
        "LC",
        "lc+min-distance=1",
        "lc+min-distance=x",
        "lc+type=II+min-distance=3",
        "pivot+type=II",
    ] {
        assert!(name.parse::<Family>().is_err(), "{name}");
    }
}

#[test]
fn what_no_family_can_have_is_refused() {
    let refusal = |(kind, restrictions): (Kind, Restrictions), n| {
        Family::new(kind, &restrictions)
            .and_then(|family| family.at(n).checked())
            .unwrap_err()
            .to_string()
    };
    for (name, n, cause) in [
        ("pivot distance=3", 5, "lc only"),
        ("bipartite type=II", 5, "lc only"),
        ("bipartite avoid=Dhc", 5, "not bipartite"),
        ("lc avoid=?", 5, "at least one vertex"),
        ("lc rw=25", 5, "past the limit"),
        ("lc rw=1", 0, "at least 1"),
        ("lc rw=1", 25, "the limit is 24"),
        ("lc distance=3", 17, "rests on every class of lc 15"),
        ("lc type=II", 16, "rests on every class of lc 15"),
        (&format!("lc{}", " avoid=Ch".repeat(33)), 5, "the limit is 32"),
    ] {
        assert!(refusal(restricted(name), n).contains(cause), "{name}");
    }
    assert!(family("lc distance=3").at(16).checked().is_ok());
}

/// Changes the count of one bin.
fn recount(tally: &Tally, place: usize, change: i64) -> Tally {
    let mut changed = Tally::default();
    for (index, (bin, classes)) in tally.bins().enumerate() {
        changed
            .add(bin, classes.saturating_add_signed(if index == place { change } else { 0 }))
            .unwrap();
    }
    tally.extended().iter().for_each(|&entry| changed.add_extended(entry).unwrap());
    changed
}

#[test]
fn the_certificate_fails_for_a_class_or_a_shard_that_is_lost_or_repeated() {
    type Change = fn(&mut Vec<Shard>);
    let changes: [(Change, &str); 4] = [
        (|shards| shards[0].tally = recount(&shards[0].tally, 0, -1), "double counting"),
        (|shards| shards[0].tally = recount(&shards[0].tally, 1, 1), "double counting"),
        (|shards| _ = shards.pop(), "parents left out or extended twice"),
        (|shards| shards.push(shards[0].clone()), "parents left out or extended twice"),
    ];
    for name in ["lc distance=2", "lc type=II", "pivot lrw=2", "bipartite avoid=EhEG"] {
        let last = family(name).at(8);
        for (change, check) in changes {
            let change = |level, shards: &mut _| _ = (level == last).then(|| change(shards));
            let lineage = Computed::up_to(last, Engine::default(), change).lineage(last.family);
            assert_eq!(lineage.first_fault().map(|(level, _)| level), Some(last));
            assert!(lineage.certificates()[7].to_string().contains(check), "{name}");
        }
    }
}

#[test]
fn a_level_fails_if_one_that_it_descends_from_does() {
    let last = family("lc distance=3").at(8);
    let lowest = last.parents().parents();
    let lose = |level, shards: &mut Vec<Shard>| {
        if level == lowest {
            shards[0].tally = recount(&shards[0].tally, 0, -1);
        }
    };
    let lineage = Computed::up_to(last, Engine::default(), lose).lineage(last.family);
    assert_eq!(lineage.first_fault().map(|(level, _)| level), Some(lowest));
    let holding: Vec<bool> = lineage.certificates().iter().map(Certificate::holds).collect();
    assert_eq!(holding, [true, true, true, true, true, true, true, false]);
}

/// Double counting cannot see a rule that is wrong for whole classes. Here the rule is for distance.
#[test]
fn the_mass_formula_of_type_ii_fails_where_double_counting_cannot() {
    let (asked, computed) = (family("lc type=II"), family("lc distance=2"));
    let lineage = Computed::honestly(computed.at(6)).lineage(computed);
    let below: Vec<u64> =
        lineage.levels()[..5].iter().map(|level| level.tally.connected()).collect();
    let (tally, parents) = (&lineage.levels()[5].tally, level(Kind::Lc, 5));
    let certificate =
        Certificate::of_family(asked, &below, tally, Some(&parents.summaries()[4].tally));
    let failed = certificate.checks.iter().filter(|check| check.found != check.expected);
    assert_eq!(Vec::from_iter(failed.map(|check| &check.name)), ["mass of Type II codes"]);
}

#[test]
fn evidence_passes_as_written_and_with_no_number_changed() {
    let family = family("lc distance=3 rw=2");
    let text = evidence::write(&Computed::honestly(family.at(8)).lineage(family));
    let passes = |file: &Value| {
        Evidence::parse(&file.to_string())
            .is_ok_and(|it| it.check().iter().all(|(.., verdict)| verdict.passed()))
    };
    let file: Value = serde_json::from_str(&text).unwrap();
    assert!(passes(&file));
    for place in [
        "/levels/7/total",
        "/levels/7/histogram/0/3",
        "/levels/7/extended/0/1",
        "/levels/7/extended/0/2",
        "/ancestors/0/6/histogram/0/3",
        "/ancestors/1/2/extended/0/2",
        "/ancestors/1/2/n",
        "/restrictions/min_distance",
    ] {
        let mut changed = file.clone();
        let number = changed.pointer_mut(place).unwrap();
        *number = (number.as_u64().unwrap() + 1).into();
        assert!(!passes(&changed), "{place}");
    }
}

#[test]
fn recheck_refuses_a_class_from_outside_the_family() {
    let (family, parents) = (family("lc distance=2"), &level(Kind::Lc, 5).blocks[0]);
    let [own, all] =
        [family, Kind::Lc.into()].map(|it| Engine::default().compute_all(it, parents).unwrap());
    assert_eq!(recheck(family, parents, &own.blocks.unwrap(), 1), Ok(own.tally));
    assert!(
        recheck(family, parents, &all.blocks.unwrap(), 1)
            .unwrap_err()
            .contains("not in the family")
    );
}

/// Without the path on three vertices, a graph is some edges and some isolated vertices.
#[test]
fn groups_past_64_bits_are_stored_exactly() {
    let last = family("lc avoid=Bg").at(21);
    let computed = Computed::honestly(last);
    assert!(computed.lineage(last.family).first_fault().is_none());
    let classes = computed.classes(last);
    assert_eq!((classes.len(), classes[0].aut_order), (11, (1..=21).map(|k| 2 * k).product()));
}
