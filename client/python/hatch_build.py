"""Compiles the cluster's own proto into the package, so that the two cannot drift apart."""

import shutil
import tempfile
from pathlib import Path

from grpc_tools import protoc
from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class CompileProto(BuildHookInterface):
    def initialize(self, version, build_data):
        package = Path(self.root, "superstep_graph")
        with tempfile.TemporaryDirectory() as stubs:
            status = protoc.main(
                [
                    "protoc",
                    f"--proto_path={Path(self.root).parents[1] / 'proto'}",
                    f"--descriptor_set_out={package / '_wire.binpb'}",
                    f"--pyi_out={stubs}",
                    "superstep/v1/jobs.proto",
                ]
            )
            if status != 0:
                raise RuntimeError("cannot compile the proto: install from a whole checkout of Superstep")
            shutil.copy(Path(stubs, "superstep/v1/jobs_pb2.pyi"), package / "_wire.pyi")
