"""The messages of superstep/v1/jobs.proto. Their types are in _wire.pyi, which the build writes.

They are made from a descriptor because generated code refuses any protobuf older than its generator,
and a data scientist's environment often pins one.
"""

from importlib.resources import files

from google.protobuf import descriptor_pb2, descriptor_pool, message_factory

_compiled = files(__package__).joinpath("_wire.binpb").read_bytes()
_proto = descriptor_pb2.FileDescriptorSet.FromString(_compiled).file[0]
DESCRIPTOR = descriptor_pool.DescriptorPool().AddSerializedFile(_proto.SerializeToString())

for _name, _message in DESCRIPTOR.message_types_by_name.items():
    globals()[_name] = message_factory.GetMessageClass(_message)
