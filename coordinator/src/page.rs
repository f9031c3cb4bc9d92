//! The read-only status page: plain HTML with no script and no outside asset.

use crate::service::{blocking, store_status};
use crate::{Coordinator, metrics};
use axum::extract::State;
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use axum::{Router, routing::get};
use orbitgen_core::engine::certificates;
use orbitgen_core::{Kind, SCHEME};
use orbitgen_proto::{v1, words};
use orbitgen_store::Error;
use std::sync::Arc;

const WORKERS_SHOWN: usize = 200;

pub(crate) fn routes(coordinator: Arc<Coordinator>) -> Router {
    Router::new()
        .route("/", get(|State(it)| respond(it, "text/html; charset=utf-8", render)))
        .route(
            "/metrics",
            get(|State(it)| respond(it, "text/plain; version=0.0.4", metrics::render)),
        )
        .route("/healthz", get(async || "ok\n"))
        .with_state(coordinator)
}

async fn respond(
    coordinator: Arc<Coordinator>,
    media: &'static str,
    body: fn(&Coordinator) -> Result<String, Error>,
) -> Response {
    let policy = "default-src 'none'; style-src 'unsafe-inline'";
    match blocking(&coordinator, move |coordinator| body(coordinator).map_err(store_status)).await {
        Ok(body) => {
            ([(header::CONTENT_TYPE, media), (header::CONTENT_SECURITY_POLICY, policy)], body)
                .into_response()
        }
        Err(status) => {
            (StatusCode::INTERNAL_SERVER_ERROR, status.message().to_owned()).into_response()
        }
    }
}

fn render(coordinator: &Coordinator) -> Result<String, Error> {
    let status = coordinator.status();
    let history: Vec<_> = coordinator.lock().history.iter().copied().collect();
    let mut page = format!(
        "<!doctype html><html lang=en><meta charset=utf-8><meta name=viewport content='width=device-width'>\
         <meta http-equiv=refresh content=5><title>orbitgen</title><style>{}</style>\
         <h1>orbitgen</h1><p>Scheme {SCHEME}. This page reloads every five seconds.</p>",
        include_str!("page.css")
    );
    page += "<h2>Jobs</h2>";
    page += &table("jobs", &["Job", "State", "Progress"], status.jobs.iter().map(job_row));
    page += &format!("<h2>Classes a second</h2>{}", plot(&history));
    let threads: u64 = status.workers.iter().map(|worker| u64::from(worker.threads)).sum();
    page += &format!("<h2>Workers: {}, with {threads} threads</h2>", status.workers.len());
    let workers = status.workers.iter().take(WORKERS_SHOWN).map(|worker| {
        vec![
            escape(&worker.id),
            worker.threads.to_string(),
            worker.leases.to_string(),
            worker.shards_done.to_string(),
        ]
    });
    page += &table("workers", &["Worker", "Threads", "Leases", "Shards done"], workers);
    for kind in Kind::ALL {
        let levels = coordinator.store.levels(kind)?;
        let rows =
            levels.iter().zip(certificates(kind, &levels)).rev().map(|(level, certificate)| {
                let first =
                    &certificate.checks[if kind == Kind::Bipartite { level.n / 2 } else { 0 }];
                let verdict = match certificate.holds() {
                    true => {
                        format!("<span class=good>exact</span>: {} = {}", first.name, first.found)
                    }
                    false => format!("<span class=bad>{certificate}</span>"),
                };
                let [connected, total] =
                    [level.tally.connected(), level.tally.total()].map(words::count);
                vec![level.n.to_string(), connected, total, level.keep.name().into(), verdict]
            });
        if !levels.is_empty() {
            page += &format!("<h2>Levels of {kind}</h2>");
            page += &table("levels", &["n", "Connected", "Total", "Kept", "Certificate"], rows);
        }
    }
    Ok(page + "</html>")
}

fn job_row(job: &v1::Job) -> Vec<String> {
    let detail = match job.progress {
        Some(progress) => {
            let v1::Progress { n, shards, shards_done, .. } = progress;
            format!("<progress max={shards} value={shards_done}></progress> level {n}: {progress}")
        }
        None => format!("<span class=bad>{}</span>", escape(&job.error)),
    };
    vec![job.id.clone(), job.state().name(), detail]
}

/// The cells are HTML already.
fn table(class: &str, headings: &[&str], rows: impl Iterator<Item = Vec<String>>) -> String {
    let rows: String =
        rows.map(|cells| format!("<tr><td>{}</td></tr>", cells.join("</td><td>"))).collect();
    if rows.is_empty() {
        return "<p>None yet.</p>".into();
    }
    format!("<table class={class}><tr><th>{}</th></tr>{rows}</table>", headings.join("</th><th>"))
}

fn plot(history: &[(f64, u64)]) -> String {
    // Shards land in lumps, so each point is the mean of the last few seconds.
    let rate = |(i, &(time, classes)): (usize, &(f64, u64))| {
        let (since, before) = history[i.saturating_sub(5)];
        (time, (classes - before) as f64 / (time - since))
    };
    let rates: Vec<(f64, f64)> = history.iter().enumerate().skip(1).map(rate).collect();
    let [(start, _), .., (end, _)] = rates[..] else { return "<p>None yet.</p>".into() };
    let top = rates.iter().map(|&(_, rate)| rate).fold(1.0, f64::max);
    let point = |&(time, rate): &(f64, f64)| {
        format!(
            "{:.1},{:.1} ",
            90.0 + 670.0 * (time - start) / (end - start),
            130.0 - 120.0 * rate / top
        )
    };
    format!(
        "<svg viewBox='0 0 768 156' role=img aria-label='Classes a second over time'><path d='M90 10H760M90 10V130H760'/>\
         <text x=82 y=14 text-anchor=end>{}</text><text x=82 y=134 text-anchor=end>0</text>\
         <text x=90 y=150>{} ago</text><text x=760 y=150 text-anchor=end>now</text><polyline points='{}'/></svg>",
        words::count(top as u64),
        words::duration(end - start),
        rates.iter().map(point).collect::<String>()
    )
}

fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
