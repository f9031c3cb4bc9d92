//! `anf family`: the family F(n,t), its bounds and its conjecture.

use crate::failure::{Failure, Outcome};
use crate::input::read_one_function;
use crate::output::{self, TableFormat};
use crate::progress::metered;
use orbitgen_core::anf::{Anf, Family, Transforms};
use serde_json::{Value, json};

#[derive(clap::Args)]
pub struct Arguments {
    /// The number of variables
    n: usize,
    /// The number of variables outside the clique [default: each from 0 to N - 1]
    t: Option<usize>,
    /// Terms to add: a function of x0 to x(T-1), plus any affine function
    #[arg(long, value_name = "EXPR", requires = "t", conflicts_with = "search")]
    h: Option<String>,
    /// Search for a pivot that leaves every F(N,t): N at most 8, and exhaustive for T at most 4
    #[arg(long)]
    search: bool,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

impl Arguments {
    pub fn run(self) -> Outcome {
        let n = self.n;
        Family::new(n, self.t.unwrap_or(0))?;
        let each_t = self.t.map_or(0..n, |t| t..t + 1);
        let rows: Vec<Value> = each_t
            .map(|t| if self.search { search(n, t) } else { self.compare(t) })
            .collect::<Outcome<_>>()?;
        let columns: &[&str] = match self.search {
            true => &["n", "t", "exhaustive", "members", "leaving", "leaving_by_clique"],
            false => &["n", "t", "IH", "IH_bound", "IHN", "IHN_bound", "member"],
        };
        if self.json {
            output::line(json!({"families": rows}))
        } else {
            output::table(columns, &rows, TableFormat::Text)
        }?;
        if self.search && !self.json {
            output::line(match rows.iter().find_map(|row| row["counterexample"].as_object()) {
                Some(found) => format!(
                    "\nThe conjecture fails:\n{}",
                    output::record(&found.clone().into(), false)
                ),
                None => "\nNo counterexample was found.".into(),
            })?;
        }
        let below = |row: &Value, name: &str| {
            row[name]
                .as_u64()
                .is_some_and(|count| Some(count) < row[format!("{name}_bound")].as_u64())
        };
        match rows.iter().find(|row| below(row, "IH") || below(row, "IHN")) {
            Some(row) => {
                Err(Failure::Check(format!("the member of F({n},{}) is below a bound", row["t"])))
            }
            None => Ok(()),
        }
    }

    fn compare(&self, t: usize) -> Outcome<Value> {
        let family = Family::new(self.n, t)?;
        let given = self.h.as_deref().map(|text| read_one_function(text, None, 0));
        let added = given.transpose()?.unwrap_or(Anf::from_terms([]));
        let (member, [ih_bound, ihn_bound]) = (family.member(&added)?, family.bounds());
        let count = |set: Transforms| {
            metered(&format!("K_{} in F({},{t})", set.name(), self.n), |progress| {
                member.count_flat(set, progress)
            })
        };
        let ih = count(Transforms::Ih)?;
        let ihn = (self.n <= Transforms::Ihn.max_variables(member.degree()))
            .then(|| count(Transforms::Ihn))
            .transpose()?;
        Ok(
            json!({"n": self.n, "t": t, "member": member.to_string(), "IH": ih, "IH_bound": ih_bound, "IHN": ihn, "IHN_bound": ihn_bound}),
        )
    }
}

fn search(n: usize, t: usize) -> Outcome<Value> {
    let found = Family::new(n, t)?.search()?;
    let counterexample = found.simplest.map(|pivot| {
        json!({"member": pivot.member.to_string(), "edge": [pivot.edge.0, pivot.edge.1], "result": pivot.result.to_string()})
    });
    Ok(json!({
        "n": n, "t": t, "exhaustive": found.exhaustive, "members": found.members, "leaving": found.leaving,
        "leaving_by_clique": found.leaving_by_clique, "counterexample": counterexample,
    }))
}
