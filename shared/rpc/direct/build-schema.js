// Writes what schema.ts reads: the messages and methods of proto/, so that a run need not parse them.
const { writeFileSync } = require('node:fs');
const { Enum, Service, Type } = require('protobufjs');
const { root } = require('../../../dist/shared/rpc/contracts');
const { SCHEMA_FILE } = require('../../../dist/shared/rpc/direct/schema');

const schema = { messages: {}, services: {} };

function describeField({ name, type, resolvedType, repeated, map, partOf }) {
  const kind = resolvedType instanceof Enum ? { names: Object.keys(resolvedType.values) } : {};
  return { name, type: resolvedType?.fullName ?? type, ...kind, repeated, map, oneof: partOf?.name };
}

function describeMethod({ name, resolvedRequestType, resolvedResponseType, requestStream, responseStream }) {
  const [request, response] = [resolvedRequestType.fullName, resolvedResponseType.fullName];
  return { name, request, response, requestStream, responseStream };
}

(function visit(part) {
  if (part instanceof Type) schema.messages[part.fullName] = part.fieldsArray.map(describeField);
  if (part instanceof Service) schema.services[part.name] = part.methodsArray.map(describeMethod);
  part.nestedArray?.forEach(visit);
})(root);

writeFileSync(SCHEMA_FILE, JSON.stringify(schema));
