//! The options that name a family.

use crate::failure::{Failure, Outcome};
use crate::input::GraphReader;
use orbitgen_core::engine::Family;
use orbitgen_core::{Kind, MAX_CANON_VERTICES, Restrictions};

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Type {
    #[value(name = "I", alias = "1")]
    One,
    #[value(name = "II", alias = "2")]
    Two,
}

#[derive(Clone, clap::Args)]
pub struct RestrictionArguments {
    /// Only lc classes of at least this distance
    #[arg(long, value_name = "D", help_heading = HEADING)]
    pub min_distance: Option<usize>,
    /// Only lc classes of this type: II has only words of even weight. Only `export` takes I
    #[arg(long = "type", value_name = "TYPE", ignore_case = true, help_heading = HEADING)]
    pub parity: Option<Type>,
    /// Only classes without this vertex-minor (lc) or pivot-minor: graph6 text, or a file of one
    /// graph or more. May be repeated
    #[arg(long, value_name = "GRAPH", help_heading = HEADING)]
    avoid: Vec<String>,
    /// Only classes of at most this rank-width
    #[arg(long, value_name = "K", help_heading = HEADING)]
    max_rank_width: Option<usize>,
    /// Only classes of at most this linear rank-width
    #[arg(long, value_name = "K", help_heading = HEADING)]
    max_linear_rank_width: Option<usize>,
}

const HEADING: &str = "Restrictions, which name a family";

impl RestrictionArguments {
    pub fn family(&self, kind: Kind) -> Outcome<Family> {
        if self.parity == Some(Type::One) {
            return Err(Failure::Input(
                "Type I is no family: leave out --type here, and give --type I to `export`".into(),
            ));
        }
        let mut restrictions = Restrictions::default();
        restrictions.min_distance = self.min_distance;
        restrictions.type_ii = self.parity.is_some();
        restrictions.max_rank_width = self.max_rank_width;
        restrictions.max_linear_rank_width = self.max_linear_rank_width;
        for argument in &self.avoid {
            for located in GraphReader::default().one_or_more(argument, kind)? {
                if located.graph.n() > MAX_CANON_VERTICES {
                    let limit =
                        format!("a graph to avoid may have at most {MAX_CANON_VERTICES} vertices");
                    return Err(Failure::Input(limit).at(&located.place));
                }
                restrictions.avoid.push(located.graph);
            }
        }
        Ok(Family::new(kind, &restrictions)?)
    }
}
