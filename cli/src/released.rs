//! Tests that the commands and the gRPC interface of every release are still there.

use crate::Arguments;
use clap::{Command, CommandFactory};
use prost::Message;
use prost_types::FileDescriptorSet;

/// A line for each route, field and enum value, with all that a client depends on.
fn interface() -> Vec<String> {
    let mut lines = Vec::new();
    for file in FileDescriptorSet::decode(orbitgen_proto::DESCRIPTORS).unwrap().file {
        let package = file.package();
        for (service, method) in file
            .service
            .iter()
            .flat_map(|service| service.method.iter().map(move |method| (service.name(), method)))
        {
            let streams = [method.client_streaming(), method.server_streaming()]
                .map(|is| if is { "stream " } else { "" });
            lines.push(format!(
                "rpc {package}.{service}/{} {}{} {}{}",
                method.name(),
                streams[0],
                method.input_type(),
                streams[1],
                method.output_type()
            ));
        }
        for (message, field) in file
            .message_type
            .iter()
            .flat_map(|message| message.field.iter().map(move |field| (message.name(), field)))
        {
            let presence = if field.proto3_optional() {
                "Explicit".into()
            } else {
                format!("{:?}", field.label())
            };
            lines.push(format!(
                "field {package}.{message}.{} = {} {presence} {:?}{}",
                field.name(),
                field.number(),
                field.r#type(),
                field.type_name()
            ));
        }
        for (set, value) in file
            .enum_type
            .iter()
            .flat_map(|set| set.value.iter().map(move |value| (set.name(), value)))
        {
            lines.push(format!("value {package}.{set}.{} = {}", value.name(), value.number()));
        }
    }
    lines
}

/// A line for each name of this command's options, and the same for the commands below it.
fn commands(command: &Command, path: &str) -> Vec<String> {
    let mut lines = Vec::new();
    for option in command.get_arguments() {
        // Those that every command takes are listed once.
        if path != "orbitgen" && (option.is_global_set() || option.get_id() == "help") {
            continue;
        }
        lines.extend(option.get_short().map(|name| format!("{path} -{name}")));
        let names =
            option.get_long().into_iter().chain(option.get_all_aliases().unwrap_or_default());
        lines.extend(names.map(|name| format!("{path} --{name}")));
    }
    for below in command.get_subcommands().filter(|below| below.get_name() != "help") {
        lines.extend(below.get_all_aliases().map(|alias| format!("{path} {alias}")));
        let path = format!("{path} {}", below.get_name());
        lines.extend(commands(below, &path));
        lines.push(path);
    }
    lines
}

fn assert_only_grown(file: &str, now: Vec<String>) {
    let path = format!("{}/../{file}", env!("CARGO_MANIFEST_DIR"));
    let released = std::fs::read_to_string(path).unwrap();
    let broken: Vec<&str> =
        released.lines().filter(|&line| !now.iter().any(|kept| kept == line)).collect();
    assert!(broken.is_empty(), "these are released, and must stay:\n{}", broken.join("\n"));
    let new: Vec<String> =
        now.into_iter().filter(|line| !released.lines().any(|known| known == line)).collect();
    assert!(new.is_empty(), "add these to {file}:\n{}", new.join("\n"));
}

#[test]
fn the_grpc_interface_only_grows() {
    assert_only_grown("proto/released.txt", interface());
}

#[test]
fn commands_and_options_are_only_added() {
    let mut program = Arguments::command();
    // This adds --help and --version.
    program.build();
    assert_only_grown("cli/released.txt", commands(&program, "orbitgen"));
}
