//! JSON, read by serde_json into the nodes of a literal. Unlike serde_json's own values, these keep
//! a repeated key, so that it can be refused.

use super::grammar::{MAX_DEPTH, Source};
use super::literal::{Node, Value};
use crate::formats::text::Line;
use serde::de::{DeserializeSeed, Deserializer, Error, MapAccess, SeqAccess, Visitor};

/// The object on these lines, if they are JSON. All its nodes get the first line's number.
pub(super) fn parse(lines: &[Line]) -> Option<Node> {
    let source = Source::of(lines);
    let mut reader = serde_json::Deserializer::from_str(source.text());
    let node = Place { line: lines.first()?.number, depth: 0 }.deserialize(&mut reader).ok()?;
    reader.end().ok().map(|()| node)
}

#[derive(Clone, Copy)]
struct Place {
    line: usize,
    depth: usize,
}

impl<'de> DeserializeSeed<'de> for Place {
    type Value = Node;

    fn deserialize<D: Deserializer<'de>>(self, reader: D) -> Result<Node, D::Error> {
        if self.depth > MAX_DEPTH {
            return Err(D::Error::custom("too deep"));
        }
        let value = reader.deserialize_any(Self { depth: self.depth + 1, ..self })?;
        Ok(Node::new(self.line, value))
    }
}

macro_rules! atoms {
    ($($method:ident: $type:ty),*) => {$(
        fn $method<E>(self, value: $type) -> Result<Value, E> {
            Ok(Value::Atom(value.to_string()))
        }
    )*};
}

impl<'de> Visitor<'de> for Place {
    type Value = Value;

    fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str("JSON")
    }

    atoms!(visit_bool: bool, visit_i64: i64, visit_u64: u64, visit_f64: f64, visit_str: &str);

    fn visit_unit<E>(self) -> Result<Value, E> {
        Ok(Value::Atom("null".into()))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Value, A::Error> {
        let items = std::iter::from_fn(|| items.next_element_seed(self).transpose());
        Ok(Value::List('[', items.collect::<Result<_, _>>()?))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<Value, A::Error> {
        let entries = std::iter::from_fn(|| entries.next_entry_seed(self, self).transpose());
        let pair = |(key, value)| Node::new(self.line, Value::Pair([key, value].into()));
        Ok(Value::List('{', entries.map(|entry| entry.map(pair)).collect::<Result<_, _>>()?))
    }
}
