//! Pictures of a graph, or of a small orbit. They hold only numbers and graph6, never a user's text.

use crate::Error;
use crate::analysis::orbit::{Labels, orbit};
use crate::graph::moves::moves;
use crate::graph::{Graph, Kind, Move};
use std::f64::consts::{FRAC_PI_2, PI, TAU};

/// A file format for pictures.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum PictureFormat {
    /// Laid out already.
    Svg,
    /// For Graphviz to lay out.
    Dot,
}

/// Graphs, and the moves between them.
#[derive(Debug, Clone)]
pub struct Picture {
    members: Vec<Graph>,
    /// Each arrow is a member, a later member, and the first move that leads from one to the other.
    arrows: Vec<(usize, usize, Move)>,
    is_orbit: bool,
}

type Point = [f64; 2];

const VERTEX_RADIUS: f64 = 10.0;

impl Picture {
    /// A single graph.
    pub fn of_graph(graph: &Graph) -> Self {
        Self { members: vec![graph.clone()], arrows: Vec::new(), is_orbit: false }
    }

    /// An orbit of at most `limit` members. A move names vertices of the member that it starts from.
    pub fn of_orbit(
        kind: Kind,
        graph: &Graph,
        labels: Labels,
        limit: usize,
    ) -> Result<Self, Error> {
        let mut members: Vec<Graph> =
            orbit(kind, graph, labels, limit)?.collect::<Result<_, _>>()?;
        let places: std::collections::HashMap<Graph, usize> =
            members.iter().cloned().zip(0..).collect();
        // The user's own graph keeps its labels.
        members[0] = graph.clone();
        let mut arrows = Vec::new();
        for (from, member) in members.iter().enumerate() {
            let start = arrows.len();
            for step in moves(kind, member) {
                let to = places[&labels.member(member.after(step)).0];
                if to > from && arrows[start..].iter().all(|&(_, known, _)| known != to) {
                    arrows.push((from, to, step));
                }
            }
        }
        Ok(Self { members, arrows, is_orbit: true })
    }

    /// The text of the file.
    pub fn render(&self, format: PictureFormat) -> String {
        match format {
            PictureFormat::Svg => self.svg(),
            PictureFormat::Dot => self.dot(),
        }
    }

    fn dot(&self) -> String {
        let mut text = String::from("graph orbitgen {\n  compound=true\n  node [shape=circle]\n");
        for (i, member) in self.members.iter().enumerate() {
            let name = |v: usize| if self.is_orbit { format!("g{i}v{v}") } else { v.to_string() };
            text +=
                &format!("  subgraph {}{i} {{\n", if self.is_orbit { "cluster" } else { "graph" });
            text.extend((0..member.n()).map(|v| format!("    {} [label={v}]\n", name(v))));
            text.extend(member.edges().map(|(u, v)| format!("    {} -- {}\n", name(u), name(v))));
            text += "  }\n";
        }
        let last = self.members[0].n().saturating_sub(1);
        text.extend(self.arrows.iter().map(|(from, to, step)| {
            format!("  g{from}v{last} -- g{to}v0 [ltail=cluster{from} lhead=cluster{to} label=\"{step}\" dir=forward color=\"#c2410c\" minlen=3]\n")
        }));
        text + "}\n"
    }

    fn svg(&self) -> String {
        // The vertices lie on a ring. It must be large enough that they do not touch, and that an edge
        // between two of them stays clear of the one in between.
        let angle = TAU / self.members[0].n().max(4) as f64;
        let clearance = (1.3 * VERTEX_RADIUS / (1.0 - angle.cos())).clamp(40.0, 260.0);
        let ring = clearance.max(3.4 * VERTEX_RADIUS / angle);
        let disc = ring + 2.0 * VERTEX_RADIUS;
        let count = self.members.len();
        let spread = if count > 1 { (disc + 40.0) / (PI / count as f64).sin() } else { 0.0 };
        let order = self.order();
        let centres: Vec<Point> =
            order.iter().map(|&place| on_circle([0.0; 2], spread, place, count, PI)).collect();
        let bound = |axis: usize, sign: f64| {
            centres.iter().map(|centre| sign * centre[axis]).fold(0.0, f64::max) + disc + 6.0
        };
        let (left, top) = (-bound(0, -1.0), -bound(1, -1.0));
        let (width, height) = (bound(0, 1.0) - left, bound(1, 1.0) - top);

        let mut text = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"{left:.0} {top:.0} {width:.0} {height:.0}\" width=\"{width:.0}\" height=\"{height:.0}\" font-family=\"sans-serif\" font-size=\"12\" text-anchor=\"middle\">\n\
             <rect x=\"{left:.0}\" y=\"{top:.0}\" width=\"100%\" height=\"100%\" fill=\"white\"/>\n\
             <marker id=\"tip\" viewBox=\"0 0 8 8\" refX=\"8\" refY=\"4\" markerWidth=\"7\" markerHeight=\"7\" orient=\"auto\"><path d=\"M0 0L8 4L0 8z\" fill=\"#c2410c\"/></marker>\n"
        );
        // With this, the picture can be read back. graph6 has no character that XML treats specially.
        let graphs: Vec<String> = self.members.iter().map(Graph::to_string).collect();
        text += &format!("<metadata>{}</metadata>\n", graphs.join(" "));
        let mut captions = String::new();
        for &(from, to, step) in &self.arrows {
            let (a, b) = (centres[from], centres[to]);
            // An arrow that skips members bends inwards, to stay clear of them.
            let skips = (2..count - 1).contains(&order[from].abs_diff(order[to]));
            let bend = [0, 1].map(|axis| (a[axis] + b[axis]) * if skips { 0.3 } else { 0.5 });
            let ([x1, y1], [x, y], [x2, y2]) =
                (towards(a, bend, disc), bend, towards(b, bend, disc + 1.0));
            text += &format!(
                "<path d=\"M{x1:.1} {y1:.1}Q{x:.1} {y:.1} {x2:.1} {y2:.1}\" fill=\"none\" stroke=\"#c2410c\" stroke-width=\"1.5\" marker-end=\"url(#tip)\"/>\n"
            );
            // Long arrows cross in the middle, so their captions stay near the start.
            let t: f64 = if skips { 0.2 } else { 0.45 };
            let on_curve = |start: f64, bend: f64, end: f64| {
                (1.0 - t).powi(2) * start + 2.0 * t * (1.0 - t) * bend + t * t * end
            };
            let place = [on_curve(x1, x, x2), on_curve(y1, y, y2)];
            captions += &label(
                place,
                step,
                "fill=\"#c2410c\" stroke=\"white\" stroke-width=\"5\" paint-order=\"stroke\"",
            );
        }
        for (index, (member, &centre)) in self.members.iter().zip(&centres).enumerate() {
            if self.is_orbit {
                text += &circle(
                    centre,
                    disc,
                    if index == 0 {
                        "fill=\"#fef3c7\" stroke=\"#d6b656\""
                    } else {
                        "fill=\"#f4f6f8\" stroke=\"#c8ced6\""
                    },
                );
            }
            let at = |v: usize| {
                on_circle(
                    centre,
                    if member.n() > 1 { ring } else { 0.0 },
                    v,
                    member.n(),
                    -FRAC_PI_2,
                )
            };
            text.extend(member.edges().map(|(u, v)| line(at(u), at(v), "stroke=\"#334155\"")));
            text.extend((0..member.n()).map(|v| {
                circle(at(v), VERTEX_RADIUS, "fill=\"#2563eb\"")
                    + &label(at(v), v, "fill=\"white\"")
            }));
        }
        text + &captions + "</svg>\n"
    }

    /// Each member's place on the circle: depth first, so that most arrows join neighbours.
    fn order(&self) -> Vec<usize> {
        let (mut places, mut open, mut next) = (vec![None; self.members.len()], vec![0], 0..);
        while let Some(member) = open.pop() {
            if places[member].is_none() {
                places[member] = next.next();
                let touching =
                    self.arrows.iter().filter(|&&(from, to, _)| from == member || to == member);
                open.extend(touching.map(|&(from, to, _)| from + to - member));
            }
        }
        places.into_iter().map(Option::unwrap_or_default).collect()
    }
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
