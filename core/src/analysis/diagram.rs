//! An orbit's members and the moves between them, labelled so that the moves can be checked by eye.
//!
//! An arrow is *exact* if its move gives its target just as that is labelled. Those of a spanning tree
//! always can be. Round a cycle, the moves may bring a member back with its vertices permuted.

use super::orbit::{Labels, orbit};
use crate::Error;
use crate::graph::moves::moves;
use crate::graph::{Graph, Kind, Move};
use std::collections::HashMap;

/// How many more labellings of members are tried, after the first full one, to get more exact arrows.
const TRIES: usize = 5000;

/// A move from a member to a later one.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Arrow {
    pub from: usize,
    pub to: usize,
    pub step: Move,
    pub is_exact: bool,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Diagram {
    pub members: Vec<Graph>,
    /// One for each two members that a move joins.
    pub arrows: Vec<Arrow>,
}

impl Diagram {
    /// For an orbit of at most `limit` members. The first is the graph itself.
    pub fn of_orbit(
        kind: Kind,
        graph: &Graph,
        labels: Labels,
        limit: usize,
    ) -> Result<Self, Error> {
        let shapes: Vec<Graph> = orbit(kind, graph, labels, limit)?.collect::<Result<_, _>>()?;
        let incoming = vec![Vec::new(); shapes.len()];
        let (places, diagram) = (shapes.into_iter().zip(0..).collect(), Self::default());
        let mut labelling = Labelling { kind, labels, places, diagram, incoming };

        // For each member from the first, the labellings that are still to be tried.
        let (mut choices, mut best, mut tries) = (vec![vec![graph.clone()]], None::<Self>, 0);
        while let Some(untried) = choices.last_mut().filter(|_| tries < TRIES) {
            let Some(member) = untried.pop() else {
                choices.pop();
                continue;
            };
            labelling.place(choices.len() - 1, member);
            tries += usize::from(best.is_some());
            if best.as_ref().is_some_and(|best| best.marked() <= labelling.diagram.marked()) {
                continue;
            }
            if choices.len() == labelling.incoming.len() {
                best = Some(labelling.diagram.clone());
            } else {
                choices.push(labelling.candidates(choices.len()));
            }
        }
        best.ok_or(Error::SelfCheck("a member has no move from an earlier one"))
    }

    /// The number of arrows that are not exact.
    pub fn marked(&self) -> usize {
        self.arrows.iter().filter(|arrow| !arrow.is_exact).count()
    }
}

/// The first members, labelled.
struct Labelling {
    kind: Kind,
    labels: Labels,
    places: HashMap<Graph, usize>,
    diagram: Diagram,
    /// For each member, the moves to it from the earlier ones that are labelled, in their order.
    incoming: Vec<Vec<(usize, Move)>>,
}

impl Labelling {
    /// Labels a member, and forgets all the later ones.
    fn place(&mut self, place: usize, member: Graph) {
        if place < self.diagram.members.len() {
            self.diagram.members.truncate(place);
            self.diagram.arrows.retain(|arrow| arrow.to < place);
            self.incoming.iter_mut().for_each(|moves| moves.retain(|&(from, _)| from < place));
        }
        for step in moves(self.kind, &member) {
            let to = self.places[&self.labels.member(member.after(step)).0];
            if to > place {
                self.incoming[to].push((place, step));
            }
        }
        let arrows: Vec<Arrow> = self.arrows_to(place, &member).collect();
        self.diagram.arrows.extend(arrows);
        self.diagram.members.push(member);
    }

    fn arrows_to(&self, to: usize, member: &Graph) -> impl Iterator<Item = Arrow> {
        self.incoming[to].chunk_by(|one, next| one.0 == next.0).map(move |moves| {
            let exact = moves
                .iter()
                .find(|&&(from, step)| self.diagram.members[from].after(step) == *member);
            let &(from, step) = exact.unwrap_or(&moves[0]);
            Arrow { from, to, step, is_exact: exact.is_some() }
        })
    }

    /// The labellings that some move gives a member, with the best last.
    fn candidates(&self, place: usize) -> Vec<Graph> {
        let images =
            self.incoming[place].iter().map(|&(from, step)| self.diagram.members[from].after(step));
        let mut candidates: Vec<Graph> = images.collect();
        candidates.sort();
        candidates.dedup();
        candidates.sort_by_cached_key(|member| {
            self.arrows_to(place, member).filter(|arrow| arrow.is_exact).count()
        });
        candidates
    }
}
