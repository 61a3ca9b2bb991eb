// The services of proto/, for grpc-js. Its own proto-loader would also build descriptors of every message, which
// nothing here reads and which take several times as long as the parsing.
import { join } from 'node:path';
import { makeGenericClientConstructor, type MethodDefinition } from '@grpc/grpc-js';
import { Root, type Method, type Type } from 'protobufjs';
import { PACKAGE_ROOT } from '../installation';
import type { ProtoGrpcType as ClusterPackage } from './generated/cluster';
import type { ProtoGrpcType as JobsPackage } from './generated/jobs';

type Services = JobsPackage['superstep']['v1'] & ClusterPackage['superstep']['cluster']['v1'];

/** These match the options of `npm run generate`. Ids travel as text, so 64-bit fields are only counts. */
const AS_OBJECT = { longs: Number, enums: String, defaults: true, oneofs: true };

export const root = new Root();
root.resolvePath = (_importer, file) => join(PACKAGE_ROOT, 'proto', file);
root.loadSync(['superstep/v1/jobs.proto', 'superstep/cluster/v1/cluster.proto']).resolveAll();

export const JobService = service('superstep.v1', 'JobService');
export const ClusterService = service('superstep.cluster.v1', 'ClusterService');
export const PeerService = service('superstep.cluster.v1', 'PeerService');

function service<Name extends keyof Services>(protoPackage: string, name: Name): Services[Name] {
  const fullName = `${protoPackage}.${name}`;
  const methods = root
    .lookupService(fullName)
    .methodsArray.map((method) => [method.name, definition(fullName, method)]);
  return makeGenericClientConstructor(Object.fromEntries(methods), name) as unknown as Services[Name];
}

function definition(serviceName: string, method: Method): MethodDefinition<object, object> {
  const { name, resolvedRequestType, resolvedResponseType } = method;
  return {
    path: `/${serviceName}/${name}`,
    originalName: name[0].toLowerCase() + name.slice(1),
    requestStream: Boolean(method.requestStream),
    responseStream: Boolean(method.responseStream),
    requestSerialize: serializer(resolvedRequestType!),
    requestDeserialize: deserializer(resolvedRequestType!),
    responseSerialize: serializer(resolvedResponseType!),
    responseDeserialize: deserializer(resolvedResponseType!),
  };
}

function serializer(type: Type): (message: object) => Buffer {
  return (message) => type.encode(type.fromObject(message)).finish() as Buffer;
}

function deserializer(type: Type): (bytes: Buffer) => object {
  return (bytes) => type.toObject(type.decode(bytes), AS_OBJECT);
}
