//! Counts by formula, against published terms and the enumerated levels.

use orbitgen_core::counting::evidence::Evidence;
use orbitgen_core::engine::{Bin, Certificate, Keep, MemoryLevels, Tally};
use orbitgen_core::{Error, FormulaCounts, Kind, MAX_FORMULA_VERTICES, count_by_formula};
use serde_json::Value;

fn counts(kind: Kind, n: usize) -> Vec<FormulaCounts> {
    count_by_formula(kind, n, &|_, _| {}).unwrap()
}

fn result(name: &str) -> String {
    std::fs::read_to_string(format!("{}/../results/{name}.json", env!("CARGO_MANIFEST_DIR")))
        .unwrap()
}

/// A level's count, by its name in `results/`.
fn term(level: &FormulaCounts, name: &str) -> String {
    let codes = || level.codes.as_ref().unwrap();
    match name {
        "connected" => &level.connected,
        "total" => &level.total,
        "indecomposable" => &codes().indecomposable,
        "isodual" => &codes().isodual,
        _ => &codes().all,
    }
    .to_string()
}

/// OEIS A090899, A094927, A156800 to A156803, A076836 and A076766. The `lc` terms from n = 13 are
/// those of KalKram's note KK-R-0009, and the isodual ones those of Riera, Danielsen and Parker.
#[test]
fn the_formula_gives_the_published_terms() {
    for (kind, name, terms) in [
        (
            Kind::Lc,
            "connected",
            "1 1 1 2 4 11 26 101 440 3132 40457 1274068 98572066 16653480463 5637322136143",
        ),
        (
            Kind::Lc,
            "total",
            "1 2 3 6 11 26 59 182 675 3990 45144 1323363 99941357 16754750239 5654176880374",
        ),
        (Kind::Pivot, "connected", "1 1 2 4 10 35 134 777 6702 104825 3370317 231557290"),
        (Kind::Pivot, "total", "1 2 4 9 21 64 218 1068 8038 114188 3493965 235176097"),
        (Kind::Bipartite, "connected", "1 1 1 2 3 8 15 43 110 370 1260 5366 25684 154104 1156716"),
        (Kind::Bipartite, "total", "1 2 3 6 10 22 43 104 250 720 2229 8361 36441 199610 1395326"),
        (Kind::Bipartite, "isodual", "0 1 0 1 0 3 0 10 0 40 0 229"),
        (
            Kind::Bipartite,
            "indecomposable",
            "1 1 2 3 6 13 30 76 220 700 2520 10503 51368 306328 2313432 23069977 314605256 5991456377 \
             160321885780 6008649072476",
        ),
        (
            Kind::Bipartite,
            "all",
            "2 4 8 16 32 68 148 342 848 2297 6928 24034 98854 503137 3318732 29708814 374039266 6739630253 \
             173801649708 6356255181216",
        ),
    ] {
        let found: Vec<String> =
            counts(kind, terms.split(' ').count()).iter().map(|level| term(level, name)).collect();
        assert_eq!(found.join(" "), terms, "{kind} {name}");
    }
}

#[test]
fn the_formula_gives_every_enumerated_level() {
    let classes = ["connected", "total"];
    for (file, kind, names) in [
        ("lc", Kind::Lc, &classes[..]),
        ("pivot", Kind::Pivot, &classes),
        ("bipartite", Kind::Bipartite, &classes),
        ("codes", Kind::Bipartite, &["indecomposable", "isodual", "all"]),
    ] {
        let results: Value = serde_json::from_str(&result(file)).unwrap();
        let rows = results["levels"].as_array().unwrap();
        assert!(rows.len() >= 13);
        for (row, level) in rows.iter().zip(counts(kind, rows.len())) {
            names.iter().for_each(|&name| {
                assert_eq!(row[name].to_string(), term(&level, name), "{file} {}", level.n)
            });
        }
    }
}

#[test]
fn sizes_past_the_limit_are_refused() {
    let count = |n| count_by_formula(Kind::Pivot, n, &|_, _| {});
    assert_eq!(count(0), Err(Error::LevelZero));
    assert!(matches!(count(MAX_FORMULA_VERTICES + 1), Err(Error::TooManyVertices { .. })));
}

/// The tally with two connected classes replaced by one of half their |Aut|, which has their mass.
fn with_two_classes_fused(tally: &Tally) -> Tally {
    let (fused, _) = tally
        .bins()
        .find(|&(bin, count)| bin.connected && count > 1 && bin.aut_order % 2 == 0)
        .unwrap();
    let mut changed = Tally::default();
    for (bin, count) in tally.bins() {
        changed.add(bin, if bin == fused { count - 2 } else { count }).unwrap();
    }
    changed.add(Bin { aut_order: fused.aut_order / 2, ..fused }, 1).unwrap();
    changed
}

#[test]
fn only_the_formula_catches_two_classes_replaced_by_one_of_half_their_group() {
    for kind in Kind::ALL {
        let mut memory = MemoryLevels::new(kind);
        let below: Vec<u64> =
            (1..8).map(|_| memory.advance(Keep::All).unwrap().tally.connected()).collect();
        let certificate = Certificate::new(
            kind,
            &below,
            &with_two_classes_fused(&memory.advance(Keep::All).unwrap().tally),
        );
        let failed = certificate.checks.iter().filter(|check| check.found != check.expected);
        assert!(
            failed.map(|check| &check.name).eq(["number of classes by Burnside's lemma"]),
            "{certificate}"
        );
    }
}

/// The files in `results/` do not state the formula's check.
#[test]
fn the_formula_is_applied_to_evidence_that_does_not_state_it() {
    let mut file: Value = serde_json::from_str(&result("lc")).unwrap();
    let verdict = |file: &Value| {
        Evidence::parse(&file.to_string()).unwrap().check().last().unwrap().2.to_string()
    };
    assert!(!file.to_string().contains("Burnside") && verdict(&file) == "exact");

    let level = &mut file["levels"][12];
    let add = |count: &mut Value, change: i64| *count = (count.as_i64().unwrap() + change).into();
    for bin in level["histogram"].as_array_mut().unwrap().iter_mut().filter(|bin| bin[0] == true) {
        let change = [("1", 1), ("2", -2)].into_iter().find(|(order, _)| bin[2] == *order);
        add(&mut bin[3], change.map_or(0, |(_, change)| change));
    }
    assert_eq!(verdict(&file), "number of classes by Burnside's lemma is 99941356, not 99941357");
}
