//! Laying a picture out as SVG: the members on a circle, and each one's vertices on a ring.

use super::captions::{CHARACTER, Captions, LINE};
use super::{LEGEND, Picture, caption};
use crate::analysis::diagram::{Arrow, Diagram};
use crate::graph::Graph;
use std::f64::consts::{FRAC_PI_2, PI, TAU};

pub(super) type Point = [f64; 2];

const VERTEX_RADIUS: f64 = 10.0;

/// A curve, by its start, the point that it bends towards and its end.
type Curve = [Point; 3];

struct Layout {
    centres: Vec<Point>,
    /// Each arrow, and the centre of its caption.
    arrows: Vec<(Curve, Point)>,
}

impl Layout {
    /// Spreads the members, which have this radius, until there is room for every caption.
    fn new(diagram: &Diagram, disc: f64) -> Self {
        let (count, order) = (diagram.members.len(), order(diagram));
        let mut spread = if count > 1 { (disc + 40.0) / (PI / count as f64).sin() } else { 0.0 };
        let longest = diagram.arrows.iter().map(|arrow| caption(arrow).chars().count()).max();
        loop {
            let centres: Vec<Point> =
                order.iter().map(|&place| on_circle([0.0; 2], spread, place, count, PI)).collect();
            let mut captions = Captions::new(longest.unwrap_or(0));
            let lay = |&Arrow { from, to, .. }: &Arrow| {
                let (a, b) = (centres[from], centres[to]);
                // An arrow that skips members bends inwards, to stay clear of them.
                let skips = (2..count - 1).contains(&order[from].abs_diff(order[to]));
                let bend = [0, 1].map(|axis| (a[axis] + b[axis]) * if skips { 0.3 } else { 0.5 });
                let curve = [towards(a, bend, disc), bend, towards(b, bend, disc + 1.0)];
                // Long arrows cross in the middle, so their captions are best near the start.
                let best = if skips { 0.2 } else { 0.45 };
                let near_best = (0..80)
                    .flat_map(|step| [1.0, -1.0].map(|way| best + way * f64::from(step) / 100.0));
                let mut places =
                    near_best.filter(|t| (0.05..0.9).contains(t)).map(|t| on_curve(curve, t));
                Some((curve, places.find(|&place| captions.take(place, &centres, disc))?))
            };
            if let Some(arrows) = diagram.arrows.iter().map(lay).collect() {
                return Self { centres, arrows };
            }
            spread *= 1.15;
        }
    }
}

pub(super) fn render(Picture { diagram, is_orbit, names }: &Picture) -> String {
    // The vertices lie on a ring. It must be large enough that they do not touch, and that an edge
    // between two of them stays clear of the one in between.
    let angle = TAU / diagram.members[0].n().max(4) as f64;
    let clearance = (1.3 * VERTEX_RADIUS / (1.0 - angle.cos())).clamp(40.0, 260.0);
    let ring = clearance.max(3.4 * VERTEX_RADIUS / angle);
    let names: Vec<String> = names.iter().map(|name| shortened(name)).collect();
    let length = |name: &String| CHARACTER * name.chars().count() as f64;
    let disc = ring + 2.0 * VERTEX_RADIUS + names.iter().map(length).fold(0.0, f64::max);
    let Layout { centres, arrows } = Layout::new(diagram, disc);
    let bound = |axis: usize, sign: f64| {
        centres.iter().map(|centre| sign * centre[axis]).fold(0.0, f64::max) + disc + 6.0
    };
    let (left, top) = (-bound(0, -1.0), -bound(1, -1.0));
    let (mut width, mut height, mut captions) =
        (bound(0, 1.0) - left, bound(1, 1.0) - top, String::new());
    if diagram.marked() > 0 {
        (width, height) =
            (width.max(CHARACTER * LEGEND.chars().count() as f64), height + 2.0 * LINE);
        captions += &label([left + width / 2.0, top + height - LINE], LEGEND, "fill=\"#334155\"");
    }

    let mut text = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"{left:.0} {top:.0} {width:.0} {height:.0}\" width=\"{width:.0}\" height=\"{height:.0}\" font-family=\"sans-serif\" font-size=\"12\" text-anchor=\"middle\">\n\
         <rect x=\"{left:.0}\" y=\"{top:.0}\" width=\"100%\" height=\"100%\" fill=\"white\"/>\n\
         <marker id=\"tip\" viewBox=\"0 0 8 8\" refX=\"8\" refY=\"4\" markerWidth=\"7\" markerHeight=\"7\" orient=\"auto\"><path d=\"M0 0L8 4L0 8z\" fill=\"#c2410c\"/></marker>\n"
    );
    // With this, the picture can be read back. graph6 has no character that XML treats specially.
    let graphs: Vec<String> = diagram.members.iter().map(Graph::to_string).collect();
    text += &format!("<metadata>{}</metadata>\n", graphs.join(" "));
    for (arrow, ([[x1, y1], [x, y], [x2, y2]], place)) in diagram.arrows.iter().zip(arrows) {
        let dashes = if arrow.is_exact { "" } else { " stroke-dasharray=\"6 4\"" };
        text += &format!(
            "<path d=\"M{x1:.1} {y1:.1}Q{x:.1} {y:.1} {x2:.1} {y2:.1}\" fill=\"none\" stroke=\"#c2410c\" stroke-width=\"1.5\"{dashes} marker-end=\"url(#tip)\"/>\n"
        );
        let style = "fill=\"#c2410c\" stroke=\"white\" stroke-width=\"5\" paint-order=\"stroke\"";
        captions += &label(place, caption(arrow), style);
    }
    for (index, (member, &centre)) in diagram.members.iter().zip(&centres).enumerate() {
        if *is_orbit {
            let (fill, stroke) =
                if index == 0 { ("#fef3c7", "#d6b656") } else { ("#f4f6f8", "#c8ced6") };
            text += &circle(centre, disc, &format!("fill=\"{fill}\" stroke=\"{stroke}\""));
        }
        let ring = if member.n() > 1 { ring } else { 0.0 };
        let at = |v: usize| on_circle(centre, ring, v, member.n(), -FRAC_PI_2);
        text.extend(member.edges().map(|(u, v)| line(at(u), at(v), "stroke=\"#334155\"")));
        text.extend((0..member.n()).map(|v| {
            circle(at(v), VERTEX_RADIUS, "fill=\"#2563eb\"") + &label(at(v), v, "fill=\"white\"")
        }));
        text.extend(names.iter().take(member.n()).enumerate().map(|(v, name)| {
            let [x, y] = on_circle([0.0; 2], 1.0, v, member.n(), -FRAC_PI_2);
            let out = ring + 1.9 * VERTEX_RADIUS;
            let place = [centre[0] + x * (out + length(name) / 2.0), centre[1] + y * out];
            label(
                place,
                name.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;"),
                "fill=\"#334155\"",
            )
        }));
    }
    text + &captions + "</svg>\n"
}

/// A name that fits beside a vertex, without the characters that XML forbids.
fn shortened(name: &str) -> String {
    const LONGEST: usize = 20;
    let is_shown = |c: char| !c.is_control() && !matches!(c, '\u{fffe}' | '\u{ffff}');
    let start = name.chars().take(LONGEST).map(|c| if is_shown(c) { c } else { '?' });
    start.chain(name.chars().nth(LONGEST).map(|_| '…')).collect()
}

/// Each member's place on the circle: depth first, so that most arrows join neighbours.
fn order(diagram: &Diagram) -> Vec<usize> {
    let (mut places, mut open, mut next) = (vec![None; diagram.members.len()], vec![0], 0..);
    while let Some(member) = open.pop() {
        if places[member].is_none() {
            places[member] = next.next();
            let touching =
                diagram.arrows.iter().filter(|arrow| [arrow.from, arrow.to].contains(&member));
            open.extend(touching.map(|arrow| arrow.from + arrow.to - member));
        }
    }
    places.into_iter().map(Option::unwrap_or_default).collect()
}

fn on_curve([start, bend, end]: Curve, t: f64) -> Point {
    [0, 1].map(|axis| {
        (1.0 - t).powi(2) * start[axis] + 2.0 * t * (1.0 - t) * bend[axis] + t * t * end[axis]
    })
}

fn towards(from: Point, to: Point, distance: f64) -> Point {
    let length = (to[0] - from[0]).hypot(to[1] - from[1]);
    [0, 1].map(|axis| from[axis] + (to[axis] - from[axis]) * distance / length)
}

fn on_circle([x, y]: Point, radius: f64, index: usize, count: usize, start: f64) -> Point {
    let angle = start + TAU * index as f64 / count as f64;
    [x + radius * angle.cos(), y + radius * angle.sin()]
}

fn line([x1, y1]: Point, [x2, y2]: Point, style: &str) -> String {
    format!(
        "<line x1=\"{x1:.1}\" y1=\"{y1:.1}\" x2=\"{x2:.1}\" y2=\"{y2:.1}\" stroke-width=\"1.5\" {style}/>\n"
    )
}

fn circle([x, y]: Point, radius: f64, style: &str) -> String {
    format!("<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"{radius:.1}\" {style}/>\n")
}

fn label([x, y]: Point, text: impl std::fmt::Display, style: &str) -> String {
    format!("<text x=\"{x:.1}\" y=\"{:.1}\" {style}>{text}</text>\n", y + 4.0)
}
