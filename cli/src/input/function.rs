//! Reading a Boolean function.

use super::{Input, log_reading};
use crate::failure::{Failure, Outcome};
use orbitgen_core::anf::Anf;
use orbitgen_core::input::{FunctionEntry, FunctionFormat, read_function};

/// The one function of an EXPR argument.
pub fn read_one_function(
    argument: &str,
    format: Option<FunctionFormat>,
    first: usize,
) -> Outcome<Anf> {
    // A file may well have a name that is letters and dashes, or hex, so only these forms clash.
    let clashes = |text: &str| {
        read_function(text.as_bytes(), None, 0).is_ok_and(|entry| {
            entry.format == "graph6"
                || text.contains(['x', 'X', ',']) && text.contains(|c: char| c.is_ascii_digit())
        })
    };
    let input = Input::file_or_text(argument, clashes)?;
    let name = input.name.clone();
    if format.is_none()
        && input.text.as_ref().is_some_and(|text| {
            text.contains('-') && text.chars().all(|c| c.is_alphabetic() || c == '-')
        })
    {
        return Err(Failure::Input("if this is a formula, write + in place of -".into()).at(&name));
    }
    let FunctionEntry { function, format, warnings } =
        input.parse(|text| read_function(text, format, first))?;
    log_reading(&name, &warnings, || format!("{format}, with {} variables", function.variables()));
    Ok(function)
}
