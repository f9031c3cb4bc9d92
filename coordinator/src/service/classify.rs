//! Answers about a user's own graphs and codes.

use super::store_status;
use orbitgen_core::input::{CodeFormat, CodeOptions, read_one_code};
use orbitgen_core::{Graph, Kind, canon};
use orbitgen_proto::{MAX_LOCATED, invalid, v1};
use orbitgen_store::Store;
use tonic::Status;

pub(super) fn graph(
    store: &Store,
    request: &v1::ClassifyRequest,
) -> Result<v1::ClassifyResponse, Status> {
    class_of(store, v1::Kind::checked(request.kind)?, &request.graph6.parse().map_err(invalid)?)
}

pub(super) fn places(
    store: &Store,
    request: &v1::LocateRequest,
) -> Result<v1::LocateResponse, Status> {
    let kind = v1::Kind::checked(request.kind)?;
    if request.representatives.len() > MAX_LOCATED {
        let message = format!("a call may locate at most {MAX_LOCATED} representatives");
        return Err(Status::invalid_argument(message));
    }
    let parse = |(index, text): (usize, &String)| {
        text.parse().map_err(|error| Status::invalid_argument(format!("graph {index}: {error}")))
    };
    let graphs = request.representatives.iter().enumerate().map(parse);
    let graphs: Vec<Graph> = graphs.collect::<Result<_, _>>()?;
    let positions = store.positions(kind, &graphs).map_err(store_status)?;
    Ok(v1::LocateResponse {
        places: positions.into_iter().map(|position| v1::Place { position }).collect(),
    })
}

pub(super) fn code(
    store: &Store,
    request: &v1::ClassifyCodeRequest,
) -> Result<v1::ClassifyCodeResponse, Status> {
    // Each string is one row, even if it has spaces in it.
    let (text, options) = (
        request.rows.join("\n"),
        CodeOptions { format: Some(CodeFormat::Rows), ..CodeOptions::default() },
    );
    let code = read_one_code(text.as_bytes(), options).map(|entry| entry.code);
    let code = code.map_err(|error| {
        Status::invalid_argument(format!("row {}: {}", error.line, error.cause))
    })?;
    let class = code.class().map_err(invalid)?;
    Ok(v1::ClassifyCodeResponse {
        n: code.n() as u32,
        k: code.k() as u32,
        representative: class.representative.row_strings(),
        aut_order: class.aut_order.to_string(),
        distance: code.distance().map_err(invalid)?.map(|distance| distance as u32),
        self_dual: code.is_self_dual(),
        isodual: class.isodual,
        graph: Some(class_of(store, Kind::Bipartite, &code.graph())?),
    })
}

fn class_of(store: &Store, kind: Kind, graph: &Graph) -> Result<v1::ClassifyResponse, Status> {
    let class = canon(kind, graph).map_err(invalid)?;
    let positions = store.positions(kind, std::slice::from_ref(&class.representative));
    Ok(v1::ClassifyResponse {
        representative: class.representative.to_string(),
        aut_order: class.aut_order.to_string(),
        connected: graph.is_connected(),
        position: positions.map_err(store_status)?.pop().flatten(),
    })
}
