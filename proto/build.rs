//! Generates the gRPC code with `protox`, so that no `protoc` is needed.

use prost::Message;
use std::error::Error;
use std::path::PathBuf;

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo:rerun-if-changed=orbitgen");
    let files = ["orbitgen/v1/catalogue.proto", "orbitgen/v1/workers.proto"];
    let descriptors = protox::compile(files, ["."])?;
    let output = PathBuf::from(std::env::var("OUT_DIR")?);
    std::fs::write(output.join("descriptors.bin"), descriptors.encode_to_vec())?;
    Ok(tonic_prost_build::configure().compile_fds(descriptors)?)
}
