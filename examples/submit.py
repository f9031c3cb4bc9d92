"""Submits a job to an orbitgen coordinator, waits for it, and prints the counts.

pip install grpcio grpcio-tools
python submit.py orbitgen-store/access.json lc 11
"""

import argparse
import json
import sys
from pathlib import Path

import grpc

# grpcio-tools compiles the .proto file at run time, and finds it on sys.path.
sys.path.append(str(Path(__file__).resolve().parent.parent / "proto"))
messages, services = grpc.protos_and_services("orbitgen/v1/catalogue.proto")


def connect(access_file: Path) -> grpc.Channel:
    access = json.loads(access_file.read_text())
    credentials = grpc.composite_channel_credentials(
        grpc.ssl_channel_credentials(access["certificate"].encode()),
        grpc.access_token_call_credentials(access["token"]),
    )
    options = [
        ("grpc.ssl_target_name_override", access["server_name"]),
        # Otherwise grpcio sends even a local connection to any https_proxy.
        ("grpc.enable_http_proxy", 0),
    ]
    return grpc.secure_channel(access["address"], credentials, options)


def run(access_file: Path, kind_name: str, n: int) -> None:
    kind = messages.Kind.Value(f"KIND_{kind_name.upper()}")
    with connect(access_file) as channel:
        catalogue = services.CatalogueStub(channel)
        submitted = catalogue.SubmitJob(messages.SubmitJobRequest(kind=kind, n=n))
        *_, job = catalogue.WatchJob(messages.WatchJobRequest(id=submitted.id))
        if job.state != messages.JOB_STATE_DONE:
            sys.exit(f"{job.id}: {messages.JobState.Name(job.state)} {job.error}")
        for level in catalogue.GetCounts(messages.GetCountsRequest(kind=kind)).levels:
            verdict = "certified" if level.certified else "FAILED"
            print(level.n, level.connected, level.total, verdict)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Submit a job and print its counts.")
    parser.add_argument("access_file", type=Path)
    parser.add_argument("kind", choices=["lc", "pivot", "bipartite"])
    parser.add_argument("n", type=int)
    arguments = parser.parse_args()
    try:
        run(arguments.access_file, arguments.kind, arguments.n)
    except grpc.RpcError as error:
        sys.exit(f"{error.code().name}: {error.details()}")
    except (OSError, ValueError) as error:
        sys.exit(str(error))
