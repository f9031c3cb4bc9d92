use crate::cycle;
use fastrand::Rng;
use orbitgen_core::samples::random_graph;
use orbitgen_core::{Graph, Kind, Labels, Move, Picture, PictureFormat, orbit};

fn between<'a>(text: &'a str, start: &str, end: &str) -> &'a str {
    text.split_once(start).unwrap().1.split_once(end).unwrap().0
}

/// Checks what a reader would, and gives the numbers of exact and of marked arrows.
fn check(kind: Kind, graph: &Graph, picture: &Picture) -> [usize; 2] {
    let (svg, dot) = (picture.render(PictureFormat::Svg), picture.render(PictureFormat::Dot));
    let members: Vec<Graph> =
        between(&svg, "<metadata>", "<").split(' ').map(crate::graph).collect();
    assert_eq!(members[0], *graph);
    let shape = |graph: &Graph| orbit(kind, graph, Labels::Ignored, 1).unwrap().next();
    let mut counts = [0; 2];
    for arrow in dot.lines().filter(|line| line.contains("ltail")) {
        let [from, to] = ["ltail=cluster", "lhead=cluster"]
            .map(|end| &members[between(arrow, end, " ").parse::<usize>().unwrap()]);
        let (label, mut image) = (between(arrow, "label=\"", "\""), from.clone());
        image.apply(label.trim_end_matches('≅').parse::<Move>().unwrap()).unwrap();
        assert!(shape(&image) == shape(to) && (image == *to) != label.ends_with('≅'), "{arrow}");
        counts[usize::from(image != *to)] += 1;
    }
    assert!(counts[0] + 1 >= members.len());
    assert_eq!(svg.matches("dasharray").count(), counts[1]);
    assert_eq!(svg.contains("renumbered"), counts[1] > 0);

    // A character of this font is less than 7 wide, and a line 14 high.
    let captions =
        Vec::from_iter(svg.lines().filter(|line| line.contains("paint-order")).map(|line| {
            let [x, y] =
                [" x=\"", " y=\""].map(|axis| between(line, axis, "\"").parse::<f64>().unwrap());
            (x, y, 3.5 * between(line, ">", "<").chars().count() as f64)
        }));
    assert_eq!(captions.len(), counts[0] + counts[1]);
    for (index, (x, y, half)) in captions.iter().enumerate() {
        let is_clear = |other: &(f64, f64, f64)| {
            (x - other.0).abs() > half + other.2 || (y - other.1).abs() > 14.0
        };
        assert!(captions[..index].iter().all(is_clear), "{kind} {graph}");
    }
    counts
}

#[test]
fn every_move_can_be_checked_or_is_marked_and_no_caption_covers_another() {
    let (mut random, mut sums) = (Rng::with_seed(10), [0; 2]);
    for round in 0..90 {
        let (kind, labels) = (Kind::ALL[round % 3], [Labels::Ignored, Labels::Kept][round / 3 % 2]);
        let graph = random_graph(kind, 4 + round % 4, &mut random);
        if let Ok(picture) = Picture::of_orbit(kind, &graph, labels, 60) {
            let counts = check(kind, &graph, &picture);
            assert!(labels == Labels::Ignored || counts[1] == 0);
            sums = [0, 1].map(|i| sums[i] + counts[i]);
        }
    }
    assert!(sums[0] > 1000 && sums[1] > 5, "{sums:?}");
    let picture = Picture::of_orbit(Kind::Lc, &cycle(7), Labels::Ignored, 100).unwrap();
    assert!(check(Kind::Lc, &cycle(7), &picture)[1] > 0);
}
