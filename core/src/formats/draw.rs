//! Pictures of a graph, or of a small orbit.

mod captions;
mod svg;

use crate::Error;
use crate::analysis::diagram::{Arrow, Diagram};
use crate::analysis::orbit::Labels;
use crate::graph::{Graph, Kind};

/// Explains the mark on an arrow that is not exact.
const LEGEND: &str = "≅ the move gives that graph with its vertices renumbered";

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
    diagram: Diagram,
    is_orbit: bool,
    names: Vec<String>,
}

impl Picture {
    /// A single graph.
    pub fn of_graph(graph: &Graph) -> Self {
        Self {
            diagram: Diagram { members: vec![graph.clone()], arrows: Vec::new() },
            is_orbit: false,
            names: Vec::new(),
        }
    }

    /// An orbit of at most `limit` members. A move names vertices of the member that it starts from,
    /// and gives the next just as it is drawn. Where no labelling was found that allows that, the arrow
    /// is dashed and marked ≅.
    pub fn of_orbit(
        kind: Kind,
        graph: &Graph,
        labels: Labels,
        limit: usize,
    ) -> Result<Self, Error> {
        let diagram = Diagram::of_orbit(kind, graph, labels, limit)?;
        Ok(Self { diagram, is_orbit: true, names: Vec::new() })
    }

    /// Writes a name beside each vertex's number, in SVG.
    #[doc(hidden)]
    pub fn with_names(self, names: Vec<String>) -> Self {
        Self { names, ..self }
    }

    /// The text of the file.
    pub fn render(&self, format: PictureFormat) -> String {
        match format {
            PictureFormat::Svg => svg::render(self),
            PictureFormat::Dot => self.dot(),
        }
    }

    fn dot(&self) -> String {
        let mut text = String::from("graph orbitgen {\n  compound=true\n  node [shape=circle]\n");
        for (i, member) in self.diagram.members.iter().enumerate() {
            let name = |v: usize| if self.is_orbit { format!("g{i}v{v}") } else { v.to_string() };
            text +=
                &format!("  subgraph {}{i} {{\n", if self.is_orbit { "cluster" } else { "graph" });
            text.extend((0..member.n()).map(|v| format!("    {} [label={v}]\n", name(v))));
            text.extend(member.edges().map(|(u, v)| format!("    {} -- {}\n", name(u), name(v))));
            text += "  }\n";
        }
        let last = self.diagram.members[0].n().saturating_sub(1);
        text.extend(self.diagram.arrows.iter().map(|arrow @ Arrow { from, to, is_exact, .. }| {
            let (label, style) = (caption(arrow), if *is_exact { "solid" } else { "dashed" });
            format!("  g{from}v{last} -- g{to}v0 [ltail=cluster{from} lhead=cluster{to} label=\"{label}\" dir=forward color=\"#c2410c\" style={style} minlen=3]\n")
        }));
        // It comes last, or each cluster would inherit it.
        if self.diagram.marked() > 0 {
            text += &format!("  label=\"{LEGEND}\"\n");
        }
        text + "}\n"
    }
}

fn caption(arrow: &Arrow) -> String {
    format!("{}{}", arrow.step, if arrow.is_exact { "" } else { " ≅" })
}
