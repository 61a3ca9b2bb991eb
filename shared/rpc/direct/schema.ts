import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PACKAGE_ROOT } from '../../installation';

export const SCHEMA_FILE = join(PACKAGE_ROOT, 'dist', 'shared', 'rpc', 'direct', 'schema.json');

export interface Field {
  name: string;
  /** A scalar type, or the full name of a message or enum. */
  type: string;
  /** An enum's values, with its default first. */
  names?: string[];
  repeated: boolean;
  map: boolean;
  /** Also an `optional` field is in one, alone. */
  oneof?: string;
}

export interface Method {
  name: string;
  request: string;
  response: string;
  requestStream?: boolean;
  responseStream?: boolean;
}

let parsed: { messages: Record<string, Field[]>; services: Record<string, Method[]> } | undefined;

export function schema(): NonNullable<typeof parsed> {
  return (parsed ??= JSON.parse(readFileSync(SCHEMA_FILE, 'utf8')));
}

const SCALARS: Record<string, (value: unknown) => unknown> = {
  bool: Boolean,
  bytes: (value) => value ?? Buffer.alloc(0),
  double: (value) => Number(value ?? 0),
  string: (value) => String(value ?? '').replace(/\p{Surrogate}/gu, '\uFFFD'),
  uint32: (value) => Number(value) >>> 0,
  uint64: (value) => Math.trunc(Number(value)) || 0,
};

/** A message as gRPC would deliver it: only its declared fields, of their types, with defaults for those left out. */
export function asDelivered(type: string, message: object): object {
  const delivered: Record<string, unknown> = {};
  for (const field of schema().messages[type]) {
    const value = (message as Record<string, unknown>)[field.name] ?? undefined;
    if (field.oneof && value === undefined) continue;
    if (field.oneof) delivered[field.oneof] = field.name;
    const one = (item: unknown): unknown => valueOf(field, item);
    if (field.repeated) delivered[field.name] = ((value ?? []) as unknown[]).map(one);
    else if (!field.map) delivered[field.name] = one(value);
    else
      delivered[field.name] = Object.fromEntries(
        Object.entries(value ?? {}).map(([key, item]) => [key, one(item)]),
      );
  }
  return delivered;
}

function valueOf({ type, names }: Field, value: unknown): unknown {
  if (names) return value ?? names[0];
  if (type in SCALARS) return SCALARS[type](value);
  return value ? asDelivered(type, value) : null;
}
