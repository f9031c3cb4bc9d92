//! A coordinator as a source of finished levels.

use crate::{Client, Error};
use orbitgen_core::engine::{Block, Family, Keep, Level, LevelSummary, Lineage, Part, Source};
use orbitgen_core::{Graph, Kind, SCHEME};
use orbitgen_proto::{Connection, MAX_LOCATED, v1};
use std::ops::Range;
use tonic::Code;

impl Client {
    /// As [`Source::lineage`], but it keeps trying a coordinator that does not answer.
    pub fn lineage_patiently(&self, family: Family) -> Result<Lineage, Error> {
        self.persist(|| self.lineage(family))
    }

    /// The finished levels, from n = 1.
    pub fn levels(&self, family: Family) -> Result<Vec<LevelSummary>, Error> {
        let levels = self.counts(family)?.levels;
        let is_in_place = |(n, level): (usize, &v1::Level)| {
            level.n as usize == n && family.at(n).checked().is_ok()
        };
        if !(1..).zip(&levels).all(is_in_place) {
            return Err(Error::Other("the coordinator sent levels out of order".into()));
        }
        Ok(levels.iter().map(v1::Level::summary).collect::<Result<_, _>>()?)
    }

    fn counts(&self, family: Family) -> Result<v1::GetCountsResponse, Error> {
        let request = v1::GetCountsRequest {
            kind: v1::Kind::from(family.kind).into(),
            restrictions: v1::Restrictions::of(family.restrictions()),
        };
        let answer =
            self.call(async |connection| connection.catalogue().get_counts(request.clone()).await)?;
        Err(Error::Other(match answer.scheme {
            SCHEME if answer.restrictions == request.restrictions => return Ok(answer),
            SCHEME => {
                "the coordinator is older than this orbitgen, and knows no families: upgrade it"
                    .into()
            }
            scheme => format!("the coordinator has scheme {scheme}, and this orbitgen {SCHEME}"),
        }))
    }

    fn locate(&self, kind: i32, graphs: &[Graph]) -> Result<Vec<Option<u64>>, Error> {
        let representatives = graphs.iter().map(Graph::to_string).collect();
        let request = v1::LocateRequest { kind, representatives };
        let singly = |graph: &Graph| {
            let request = v1::ClassifyRequest { kind, graph6: graph.to_string() };
            Ok(self
                .call(async |connection| connection.catalogue().classify(request).await)?
                .position)
        };
        match self.call(async |connection| connection.catalogue().locate(request).await) {
            Ok(v1::LocateResponse { places }) if places.len() == graphs.len() => {
                Ok(places.iter().map(|place| place.position).collect())
            }
            Ok(_) => Err(Error::Other("the coordinator did not answer for every graph".into())),
            // An older coordinator lacks that call.
            Err(Error::Status(status)) if status.code() == Code::Unimplemented => {
                graphs.iter().map(singly).collect()
            }
            Err(error) => Err(error),
        }
    }
}

impl<E: From<Error>> Source<E> for Client {
    fn levels(&self, family: Family) -> Result<Vec<LevelSummary>, E> {
        Ok(self.levels(family)?)
    }

    fn families(&self, kind: Kind) -> Result<Vec<Family>, E> {
        let family = |message| v1::Restrictions::family(v1::Kind::from(kind).into(), Some(message));
        let families: Result<_, _> =
            self.counts(kind.into())?.families.iter().map(family).collect();
        Ok(families.map_err(Error::from)?)
    }

    fn positions(&self, kind: Kind, representatives: &[Graph]) -> Result<Vec<Option<u64>>, E> {
        let mut positions = Vec::new();
        for graphs in representatives.chunks(MAX_LOCATED) {
            positions.extend(self.locate(v1::Kind::from(kind).into(), graphs)?);
        }
        Ok(positions)
    }

    fn for_each_part(
        &self,
        Level { family, n }: Level,
        mut positions: Range<u64>,
        take: &mut dyn FnMut(Part) -> Result<(), E>,
    ) -> Result<(), E> {
        let level = self.levels(family)?.into_iter().nth(n.wrapping_sub(1));
        let readable = |level: &LevelSummary| level.keep == Keep::All && level.disputed.is_empty();
        // For any other level, the coordinator's refusal gives the reason.
        positions = level
            .filter(readable)
            .map_or(0..1, |level| positions.start..positions.end.min(level.tally.total()));
        let open = async |connection: &Connection, rest: &Range<u64>| {
            let request = v1::StreamRepresentativesRequest {
                kind: v1::Kind::from(family.kind).into(),
                restrictions: v1::Restrictions::of(family.restrictions()),
                n: n as u32,
                start: rest.start,
                end: Some(rest.end),
                connected_only: false,
                packed: true,
            };
            connection.catalogue().stream_representatives(request).await
        };
        let take_next = |rest: &mut Range<u64>, message: v1::Representatives| {
            let positions = message.first..message.next;
            if !positions.contains(&rest.start) {
                let gap = format!(
                    "the coordinator sent the classes {positions:?} in place of class {}",
                    rest.start
                );
                return Err(Error::Other(gap).into());
            }
            rest.start = positions.end;
            take(Part { block: Block::from_bytes(n, message.packed), positions })
        };
        self.follow(&mut positions, open, take_next, Range::is_empty)
    }
}
