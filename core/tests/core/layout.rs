use std::path::Path;

/// The folders of `core/src`, lowest first.
const FLOORS: [&str; 17] = [
    "error",
    "gf2",
    "nauty",
    "simd",
    "explore",
    "budget",
    "graph",
    "stabiliser",
    "symmetry",
    "scheme",
    "analysis",
    "anf",
    "code",
    "family",
    "counting",
    "engine",
    "formats",
];

/// What follows each `crate::` in the code below a path, without comments, re-exports and tests.
fn names_used(path: &Path) -> Vec<String> {
    if let Ok(entries) = path.read_dir() {
        return entries.flat_map(|entry| names_used(&entry.unwrap().path())).collect();
    }
    let text = std::fs::read_to_string(path).unwrap();
    let code = text.split("#[cfg(test)]\nmod ").next().unwrap();
    let lines = code
        .lines()
        .filter(|line| !line.trim_start().starts_with("//") && !line.starts_with("pub use"));
    let name = |rest: &str| match rest.strip_prefix('{') {
        Some(list) => list.split('}').next().unwrap().split(", ").map(String::from).collect(),
        None => vec![rest.split(|c: char| !c.is_alphanumeric()).next().unwrap().to_owned()],
    };
    lines.flat_map(|line| line.split("crate::").skip(1)).flat_map(name).collect()
}

#[test]
fn each_folder_uses_only_those_below_it() {
    let mut uses = 0;
    for entry in Path::new(env!("CARGO_MANIFEST_DIR")).join("src").read_dir().unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap();
        if name == "lib" {
            continue;
        }
        let floor = FLOORS.iter().position(|&floor| name == floor).expect("a folder has no floor");
        for used in names_used(&path) {
            assert!(used == "Error" || FLOORS[..=floor].contains(&&*used), "{name:?} uses {used}");
            uses += 1;
        }
    }
    assert!(uses > 100);
}
