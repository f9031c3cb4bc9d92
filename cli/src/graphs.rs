//! Commands about the user's own graphs.

mod apply;
mod classify;
mod draw;
mod equiv;
mod group;
mod info;
mod minor;
mod orbit;

use crate::failure::Outcome;
pub use classify::GraphFile;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Print each graph's representative (at most 24 vertices)
    Canon(classify::Canon),
    /// Print the facts of each graph's class (all of them to 24 vertices)
    Info(info::Info),
    /// Print the bipartite extensions of each graph: the set E_n from level n - 1
    Extend(classify::Extend),
    /// Decide whether two graphs are in one class, and show how
    Equiv(equiv::Equiv),
    /// Print generators of each graph's automorphism group
    #[command(alias = "automorphisms")]
    Group(group::Group),
    /// Decide whether measuring vertices of one graph can leave another, and show how
    Minor(minor::Minor),
    /// Print the graph after some moves and measurements
    Apply(apply::Apply),
    /// List the members of a graph's orbit, or those with the fewest edges
    Orbit(orbit::Orbit),
    /// Draw a graph or a small orbit
    Draw(draw::Draw),
}

impl Command {
    pub fn run(self) -> Outcome {
        match self {
            Self::Canon(command) => command.run(),
            Self::Info(command) => command.run(),
            Self::Extend(command) => command.run(),
            Self::Equiv(command) => command.run(),
            Self::Group(command) => command.run(),
            Self::Minor(command) => command.run(),
            Self::Apply(command) => command.run(),
            Self::Orbit(command) => command.run(),
            Self::Draw(command) => command.run(),
        }
    }
}
