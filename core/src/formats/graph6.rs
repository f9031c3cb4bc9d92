//! Brendan McKay's graph6 format: the size, then the upper triangle by columns, six bits a byte.

use crate::Error;
use crate::graph::Graph;
use std::{fmt, str::FromStr};

const HEADER: &str = ">>graph6<<";
/// Added to six bits to make a printable byte.
const OFFSET: u8 = 63;

/// The graph as graph6, without header or line end.
pub(crate) fn encode(graph: &Graph) -> String {
    let n = graph.n();
    let mut sextets =
        if n < 63 { vec![n as u8] } else { vec![63, 0, (n >> 6) as u8, n as u8 & 63] };
    let start = sextets.len();
    sextets.resize(start + body_length(n), 0);
    for (u, v) in graph.edges() {
        let bit = v * (v - 1) / 2 + u;
        sextets[start + bit / 6] |= 32 >> (bit % 6);
    }
    sextets.into_iter().map(|sextet| char::from(sextet + OFFSET)).collect()
}

/// Reads one graph. The header and surrounding white space are optional.
fn decode(text: &str) -> Result<Graph, Error> {
    let text = text.trim();
    let sextets = sextets(text.strip_prefix(HEADER).unwrap_or(text))?;
    let (n, body) = split_size(&sextets)?;
    let mut graph = Graph::empty(n)?;
    let needed = body_length(n);
    if body.len() != needed {
        let found = body.len();
        return Err(Error::Graph6(format!(
            "{n} vertices need {needed} characters after the size, found {found}"
        )));
    }
    let mut bits = body.iter().flat_map(|sextet| (0..6).map(move |i| sextet & 32 >> i != 0));
    for v in 1..n {
        for u in 0..v {
            if bits.next() == Some(true) {
                graph.add_edge(u, v)?;
            }
        }
    }
    if bits.any(|bit| bit) {
        return Err(Error::Graph6("the last character has bits set past the last edge".into()));
    }
    Ok(graph)
}

/// The number of bytes that follow the size.
fn body_length(n: usize) -> usize {
    (n * n.saturating_sub(1) / 2).div_ceil(6)
}

/// The six bits that each character stands for. sparse6 uses the same characters.
pub(crate) fn sextets(text: &str) -> Result<Vec<u8>, Error> {
    let sextet = |(index, character): (usize, char)| match character {
        '?'..='~' => Ok(character as u8 - OFFSET),
        _ => Err(Error::Graph6(format!(
            "character {} is {character:?}, outside '?' to '~'",
            index + 1
        ))),
    };
    text.chars().enumerate().map(sextet).collect()
}

/// The number of vertices, and what follows it.
pub(crate) fn split_size(sextets: &[u8]) -> Result<(usize, &[u8]), Error> {
    let digits = match sextets {
        [] => return Err(Error::Graph6("the size is missing".into())),
        [63, 63, ..] => 2..8,
        [63, ..] => 1..4,
        _ => 0..1,
    };
    let end = digits.end;
    let size = sextets
        .get(digits)
        .ok_or_else(|| Error::Graph6("the size after '~' is cut short".into()))?;
    let n = size.iter().fold(0usize, |n, &digit| n.saturating_mul(64).saturating_add(digit.into()));
    Ok((n, &sextets[end..]))
}

impl fmt::Display for Graph {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&encode(self))
    }
}

impl fmt::Debug for Graph {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Graph({self})")
    }
}

impl FromStr for Graph {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        decode(text)
    }
}
