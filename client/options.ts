// What each call accepts. Types do not reach a JavaScript caller, and the wire would coerce, wrap or drop a wrong
// value without a word.
import { inspect } from 'node:util';
import { unknownName } from '../algorithms/toolkit/names';
import { COUNT, FLAG, NAME, numberThat, oneOf, POSITIVE } from '../algorithms/toolkit/parameters';
import { PARTITION_STRATEGIES } from '../shared/api/graph';
import { UsageError } from '../shared/errors';
import { INPUT_FORMATS } from '../shared/input-formats';
import { RESULT_FORMATS } from '../shared/results/formats';
import { checkGraphName } from '../shared/store/graph-register';
import { VIEWS } from '../shared/views/views';
import type { ConnectOptions, GraphJobRequest, JobRequest, LocalOptions } from './api';
import { isFileInput } from './files';

interface Rule {
  /** Completes "must be …". */
  expected: string;
  accepts(value: unknown): boolean;
  isRequired?: true;
  /** The rules for its fields, when the value is an object. */
  fields?: Rules;
}

type Rules<Options = Record<string, unknown>> = Record<keyof Options, Rule>;

const rule = (expected: string, accepts: Rule['accepts']): Rule => ({ expected, accepts });
const required = (optional: Rule): Rule => ({ ...optional, isRequired: true });
const isIterable = (value: unknown) =>
  Symbol.iterator in Object(value) || Symbol.asyncIterator in Object(value);
const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !isIterable(value);
const isId = (value: unknown) => ['string', 'number', 'bigint'].includes(typeof value);
const isListOf = (value: unknown, accepts: Rule['accepts']) => Array.isArray(value) && value.every(accepts);

const TEXT = rule('a string', (value) => typeof value === 'string');
const PATH = rule('a path', NAME.accepts);
const PEM = rule('PEM text', (value) => typeof value === 'string' || Buffer.isBuffer(value));
const WIRE_COUNT = numberThat(COUNT.expected, (value) => COUNT.accepts(value) && value < 2 ** 32);
const COLUMN = rule(
  'a header name or a number from 1',
  (value) => TEXT.accepts(value) || COUNT.accepts(value),
);
const PARAM = rule(
  'a string, a number or a boolean',
  (value) => isId(value) || FLAG.accepts(value) || isListOf(value, isId),
);
const INPUT = rule(
  'a path, { files }, { name, stream } or an iterable',
  (value) => value !== '' && (isFileInput(value) || isIterable(value)),
);
const FILES: Rules = { files: required(rule('an array of paths', (value) => isListOf(value, PATH.accepts))) };
const STREAM: Rules = {
  name: required(NAME),
  stream: required(rule('an async iterable of bytes', isIterable)),
};
const CALL = { signal: rule('an AbortSignal', (value) => 'aborted' in Object(value)) };

const REQUEST: Rules<JobRequest & GraphJobRequest> = {
  algorithm: NAME,
  jobFile: PATH,
  graph: TEXT,
  saveAs: TEXT,
  replace: FLAG,
  edges: INPUT,
  vertices: INPUT,
  params: rule('an object', isRecord),
  name: TEXT,
  undirected: FLAG,
  src: COLUMN,
  dst: COLUMN,
  weight: COLUMN,
  minWeight: rule('a finite number', Number.isFinite),
  simple: FLAG,
  skipBadRows: FLAG,
  header: FLAG,
  edgeRecord: FLAG,
  member: TEXT,
  vertexMember: TEXT,
  inputFormat: oneOf(...INPUT_FORMATS),
  encoding: TEXT,
  idType: oneOf('auto', 'string'),
  columns: FLAG,
  sort: FLAG,
  view: oneOf(...VIEWS),
  output: {
    ...rule('{ location, format }', isRecord),
    fields: { location: required(PATH), format: oneOf(...RESULT_FORMATS), formulaGuard: FLAG },
  },
  workers: WIRE_COUNT,
  partitions: WIRE_COUNT,
  partitionStrategy: oneOf(...PARTITION_STRATEGIES),
  checkpointEvery: WIRE_COUNT,
  timeoutSeconds: POSITIVE,
  trace: rule('true, false or an array of ids', (value) => FLAG.accepts(value) || isListOf(value, isId)),
  check: FLAG,
  requestId: TEXT,
  ...CALL,
};

const EDGE_FILE_OPTIONS = ['src', 'dst', 'weight', 'header', 'inputFormat', 'member'] as const;

const CONNECT: Rules<ConnectOptions> = {
  token: TEXT,
  tls: {
    ...rule(
      'true, false or { ca, cert, key, serverName }',
      (value) => FLAG.accepts(value) || isRecord(value),
    ),
    fields: { ca: PEM, cert: PEM, key: PEM, serverName: TEXT },
  },
  reconnectTimeoutMs: rule('a number from 0', (value) => typeof value === 'number' && value >= 0),
};

const LOCAL: Rules<LocalOptions> = {
  workers: COUNT,
  threads: numberThat('a whole number from 1 to 1024', (value) => COUNT.accepts(value) && value <= 1024),
  redis: TEXT,
  dataDir: PATH,
  memoryBudgetBytes: POSITIVE,
};

export function checkRequest(given: JobRequest | GraphJobRequest): void {
  checkFields('the request', given, REQUEST);
  const request = given as JobRequest & Partial<GraphJobRequest>;
  for (const name of [request.graph, request.saveAs]) if (name !== undefined) checkGraphName(name);
  if (request.graph === undefined) checkValue('edges', request.edges, required(INPUT));
  else if (request.edges !== undefined || request.vertices !== undefined)
    throw new UsageError('give either `graph`, or `edges` and `vertices`');
  if ((request.algorithm === undefined) === (request.jobFile === undefined)) {
    throw new UsageError('give either `algorithm` or `jobFile`');
  }
  for (const [name, value] of Object.entries(request.params ?? {}))
    checkValue(`params.${name}`, value, PARAM);
  for (const name of ['edges', 'vertices'] as const) {
    const input = request[name];
    if (!isFileInput(input) || typeof input === 'string') continue;
    checkFields(`\`${name}\``, input, 'stream' in input ? STREAM : FILES, `${name}.`);
  }
  // Edges in memory have no columns to choose, but they have weights to ask for or to leave out.
  const isIdle = (name: (typeof EDGE_FILE_OPTIONS)[number]) =>
    request[name] !== undefined &&
    !(name === 'weight' && ['weight', 'none'].includes(String(request.weight)));
  const idle = request.graph === undefined && !isFileInput(request.edges) && EDGE_FILE_OPTIONS.find(isIdle);
  if (idle) throw new UsageError(`\`${idle}\` describes an edge file, but \`edges\` are in memory`);
}

export function checkConnectOptions(options: ConnectOptions): void {
  checkFields("connect's second argument", options, CONNECT);
}

export function checkLocalOptions(options: LocalOptions): void {
  checkFields("local's argument", options, LOCAL);
}

/** For the calls that take only `{ signal }`. */
export function checkCallOptions(options: object): void {
  checkFields("the call's argument", options, CALL);
}

export function checkListOptions(options: object): void {
  checkFields("the call's argument", options, { limit: WIRE_COUNT, ...CALL });
}

export function checkJobId(id: string): void {
  checkValue('id', id, required(TEXT));
}

function checkFields(what: string, given: unknown, rules: Rules, prefix = ''): void {
  if (!isRecord(given)) throw new UsageError(`${what} must be an object of options`);
  refuseStrangers(what, given, rules);
  for (const [name, fieldRule] of Object.entries(rules)) checkValue(prefix + name, given[name], fieldRule);
}

function refuseStrangers(what: string, given: object, rules: Rules): void {
  for (const [name, value] of Object.entries(given)) {
    if (value === undefined || Object.hasOwn(rules, name)) continue;
    throw unknownName(`${what} has no option`, name, Object.keys(rules));
  }
}

function checkValue(name: string, value: unknown, { expected, accepts, isRequired, fields }: Rule): void {
  if (value === undefined) {
    if (isRequired) throw new UsageError(`give \`${name}\`: ${expected}`);
    return;
  }
  if (!accepts(value)) {
    // These may hold secrets, which must not reach a log.
    const found = /^(token|redis|tls)\b/.test(name) ? '' : `, not ${shown(value)}`;
    throw new UsageError(`\`${name}\` must be ${expected}${found}`);
  }
  if (fields && isRecord(value)) checkFields(`\`${name}\``, value, fields, `${name}.`);
}

function shown(value: unknown): string {
  return inspect(value, { depth: 1, maxArrayLength: 3, maxStringLength: 40, breakLength: Infinity });
}
