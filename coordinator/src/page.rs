//! The read-only status page: plain HTML with no script and no outside asset.

use crate::service::{blocking, store_status};
use crate::{Coordinator, metrics};
use axum::extract::State;
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use axum::{Router, routing::get};
use maud::{DOCTYPE, Markup, PreEscaped, html};
use orbitgen_core::engine::Lineage;
use orbitgen_core::{Kind, SCHEME};
use orbitgen_proto::{numbers, v1};
use std::sync::Arc;
use tonic::Status;

const WORKERS_SHOWN: usize = 200;

pub(crate) fn routes(coordinator: Arc<Coordinator>) -> Router {
    Router::new()
        .route("/", get(|State(it)| respond(it, "text/html; charset=utf-8", render)))
        .route("/metrics", get(|State(it)| respond(it, prometheus::TEXT_FORMAT, metrics::render)))
        .route("/healthz", get(async || "ok\n"))
        .with_state(coordinator)
}

async fn respond(
    coordinator: Arc<Coordinator>,
    media: &'static str,
    body: fn(&Coordinator) -> Result<String, Status>,
) -> Response {
    let policy = "default-src 'none'; style-src 'unsafe-inline'";
    match blocking(&coordinator, body).await {
        Ok(body) => {
            ([(header::CONTENT_TYPE, media), (header::CONTENT_SECURITY_POLICY, policy)], body)
                .into_response()
        }
        Err(status) => {
            (StatusCode::INTERNAL_SERVER_ERROR, status.message().to_owned()).into_response()
        }
    }
}

fn render(coordinator: &Coordinator) -> Result<String, Status> {
    let v1::ListJobsResponse { jobs, workers } = coordinator.status();
    let history: Vec<_> = coordinator.lock().history.iter().copied().collect();
    let threads: u64 = workers.iter().map(|worker| u64::from(worker.threads)).sum();
    let worker_rows = workers.iter().take(WORKERS_SHOWN).map(|worker| {
        html! { td { (worker.id) } td { (worker.threads) } td { (worker.leases) } td { (worker.shards_done) } }
    });
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            meta charset="utf-8";
            meta name="viewport" content="width=device-width";
            meta http-equiv="refresh" content="5";
            title { "orbitgen" }
            style { (PreEscaped(include_str!("page.css"))) }
            h1 { "orbitgen" }
            p { "Scheme " (SCHEME) ". This page reloads every five seconds." }
            h2 { "Jobs" }
            (table("jobs", &["Job", "State", "Progress"], jobs.iter().map(job_row)))
            h2 { "Classes a second" }
            (plot(&history))
            h2 { "Workers: " (workers.len()) ", with " (threads) " threads" }
            (table("workers", &["Worker", "Threads", "Leases", "Shards done"], worker_rows))
            @for family in coordinator.store.families().map_err(store_status)? {
                (levels_of(&coordinator.store.lineage(family).map_err(store_status)?))
            }
        }
    };
    Ok(page.into_string())
}

fn job_row(job: &v1::Job) -> Markup {
    html! {
        td { (job.id) }
        td { (job.state().name()) }
        td {
            @if let Some(level) = &job.progress {
                @let (done, total) = level.fraction();
                progress max=(total) value=(done) {}
                " level " (level.level()) ": " (level.to_string())
            } @else {
                span.bad { (job.error) }
            }
            @if let Some(wanted) = job.waiting_for().words() { " (waiting for " (wanted) ")" }
        }
    }
}

fn levels_of(lineage: &Lineage) -> Markup {
    let (family, levels) = (lineage.family(), lineage.levels());
    let rows = levels.iter().zip(lineage.certificates()).rev().map(|(level, certificate)| {
        // A whole `bipartite` level has a mass for each dimension, and the middle one is the largest.
        let mass =
            &certificate.checks[if family == Kind::Bipartite.into() { level.n / 2 } else { 0 }];
        html! {
            td { (level.n) }
            td { (numbers::count(level.tally.connected())) }
            td { (numbers::count(level.tally.total())) }
            td { (level.keep.name()) }
            td {
                @if certificate.holds() {
                    span.good { "exact" } ": " (mass.name) " = " (mass.found.to_string())
                } @else {
                    span.bad { (certificate.to_string()) }
                }
            }
        }
    });
    html! {
        @if !levels.is_empty() {
            h2 { "Levels of " (family.kind.name()) (family.restrictions().flags()) }
            (table("levels", &["n", "Connected", "Total", "Kept", "Certificate"], rows))
        }
    }
}

fn table(class: &str, headings: &[&str], rows: impl ExactSizeIterator<Item = Markup>) -> Markup {
    html! {
        @if rows.len() == 0 {
            p { "None yet." }
        } @else {
            table class=(class) {
                tr { @for heading in headings { th { (heading) } } }
                @for cells in rows { tr { (cells) } }
            }
        }
    }
}

fn plot(history: &[(f64, u64)]) -> Markup {
    // Shards arrive in bursts, so each point is the mean of the last few seconds.
    let rate = |(i, &(time, classes)): (usize, &(f64, u64))| {
        let (since, before) = history[i.saturating_sub(5)];
        (time, (classes - before) as f64 / (time - since))
    };
    let rates: Vec<(f64, f64)> = history.iter().enumerate().skip(1).map(rate).collect();
    let [(start, _), .., (end, _)] = rates[..] else { return html! { p { "None yet." } } };
    let top = rates.iter().map(|&(_, rate)| rate).fold(1.0, f64::max);
    let point = |&(time, rate): &(f64, f64)| {
        let (x, y) = (90.0 + 670.0 * (time - start) / (end - start), 130.0 - 120.0 * rate / top);
        format!("{x:.1},{y:.1} ")
    };
    html! {
        svg viewBox="0 0 768 156" role="img" aria-label="Classes a second over time" {
            path d="M90 10H760M90 10V130H760" {}
            text x="82" y="14" text-anchor="end" { (numbers::count(top as u64)) }
            text x="82" y="134" text-anchor="end" { "0" }
            text x="90" y="150" { (numbers::duration(end - start)) " ago" }
            text x="760" y="150" text-anchor="end" { "now" }
            polyline points=(rates.iter().map(point).collect::<String>()) {}
        }
    }
}
