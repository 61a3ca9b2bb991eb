import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Server } from '@grpc/grpc-js';
import { ReflectionService } from '@grpc/reflection';
import { FileDescriptorProto, FileDescriptorSet, type IFileDescriptorSet } from 'protobufjs/ext/descriptor';
import { PACKAGE_ROOT } from '../../shared/installation';

/** Compiled by the build. proto-loader's own descriptors misname map entries, so grpcurl refuses them. */
const DESCRIPTORS = join(PACKAGE_ROOT, 'dist', 'master', 'jobs.binpb');

/** Describes the public API to tools that have no copy of its proto. */
export function addReflection(server: Server): void {
  const { file } = FileDescriptorSet.decode(readFileSync(DESCRIPTORS)) as unknown as IFileDescriptorSet;
  const fileDescriptorProtos = file.map((proto) => Buffer.from(FileDescriptorProto.encode(proto).finish()));
  const format = 'Protocol Buffer 3 EnumDescriptorProto';
  // The service reads nothing of a definition but its descriptors.
  new ReflectionService({ jobs: { format, type: {}, fileDescriptorProtos } }).addToServer(server);
}
