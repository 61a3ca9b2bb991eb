import type { Params } from '../../shared/api/job';
import { UsageError } from '../../shared/errors';
import { GRAPHX_PARAMETERS, unknownName } from './names';

/** The values that an option may take, and how one is read from a `--param`. */
export interface Kind<T> {
  /** Completes "must be …". */
  expected: string;
  accepts(value: unknown): value is T;
  fromText(text: string): unknown;
}

export interface Parameter<T> {
  kind: Kind<T>;
  about: string;
  required?: true;
  default?: T;
}

/** Declares each of an algorithm's options, once for both the command and jobs. */
export type ParameterTable<Options> = { [Name in keyof Options]-?: Parameter<NonNullable<Options[Name]>> };

/** The options that a table reads from `--param` values. Those that are neither given nor have a default are absent. */
export type Parsed<Table> = { [Name in keyof Table]: Table[Name] extends Parameter<infer T> ? T : never };

export type NoOptions = Record<string, never>;

type WithDefault<Table> = { [Name in keyof Table]: Table[Name] extends { default: unknown } ? Name : never };

type Filled<Options, Table> = Options &
  Required<Pick<Options, keyof Options & WithDefault<Table>[keyof Table]>>;

function kind<T>(
  expected: string,
  accepts: (value: unknown) => boolean,
  fromText: (text: string) => unknown = (text) => text,
): Kind<T> {
  return { expected, accepts: accepts as Kind<T>['accepts'], fromText };
}

export function numberThat(expected: string, accepts: (value: number) => boolean): Kind<number> {
  return kind(
    expected,
    (value) => Number.isFinite(value) && accepts(value as number),
    (text) => (text.trim() === '' ? NaN : Number(text)),
  );
}

export function oneOf<const T extends string>(...choices: T[]): Kind<T> {
  const expected = `${choices.slice(0, -1).join(', ')} or ${choices.at(-1)}`;
  return kind(expected, (value) => choices.includes(value as T));
}

const isId = (value: unknown) => typeof value === 'number' || (typeof value === 'string' && value !== '');

/** `1,2,3`, or a JSON array for ids that hold commas. */
function idsFromText(text: string): unknown {
  try {
    if (text.startsWith('["')) return JSON.parse(text);
  } catch {
    return undefined;
  }
  return text.split(',');
}

export const ANY_NUMBER = numberThat('a number', () => true);
export const POSITIVE = numberThat('a number above 0', (value) => value > 0);
export const NOT_NEGATIVE = numberThat('a number from 0', (value) => value >= 0);
export const COUNT = numberThat('a whole number from 1', (value) => Number.isInteger(value) && value >= 1);
export const FLAG = kind<boolean>(
  'true or false',
  (value) => typeof value === 'boolean',
  (text) => (text === 'true' || text === 'false' ? text === 'true' : text),
);
export const NAME = kind<string>('a name', (value) => typeof value === 'string' && value !== '');
export const ID = kind<string | number>('a vertex id', isId);
export const IDS = kind<(string | number)[]>(
  'vertex ids separated by commas',
  (value) => (Array.isArray(value) ? value.length > 0 && value.every(isId) : isId(value)),
  idsFromText,
);
export const SEED = {
  kind: numberThat('a whole number', Number.isSafeInteger),
  about: 'for the random choices',
  default: 1,
};
export const DIRECTION = oneOf('either', 'out', 'in');

/** Checks the options and fills in the defaults. */
export function checkOptions<Options extends object, Table extends ParameterTable<Options>>(
  algorithm: string,
  table: Table,
  options: Options,
): Filled<Options, Table> {
  return read(algorithm, table, options, (value) => value) as Filled<Options, Table>;
}

/** For an algorithm without options: nothing checks a job file's types, and GraphX's counterpart may take some. */
export function refuseOptions(algorithm: string, options: unknown): void {
  read(algorithm, {}, options, (value) => value);
}

/** Turns `--param` values into checked options. */
export function parseParams<Table extends object>(algorithm: string, table: Table, params: Params) {
  return read(algorithm, table, params, (text, { fromText }) => fromText(text as string)) as Parsed<Table>;
}

function read(
  algorithm: string,
  table: object,
  given: unknown = {},
  convert: (written: unknown, kind: Kind<unknown>) => unknown,
): object {
  if (typeof given !== 'object' || given === null) {
    throw new UsageError(`${algorithm} takes its options as an object, not ${String(given)}`);
  }
  const names = Object.keys(table);
  const stranger = Object.keys(given).find((name) => !names.includes(name));
  if (stranger !== undefined)
    throw unknownName(`${algorithm} has no parameter`, stranger, names, GRAPHX_PARAMETERS);

  const options: Record<string, unknown> = {};
  for (const [name, parameter] of Object.entries(table) as [string, Parameter<unknown>][]) {
    const written = (given as Record<string, unknown>)[name];
    if (written === undefined) {
      if (parameter.required) {
        throw new UsageError(`${algorithm} needs the parameter "${name}": ${parameter.about}`);
      }
      options[name] = parameter.default;
      continue;
    }
    options[name] = convert(written, parameter.kind);
    if (!parameter.kind.accepts(options[name])) {
      throw new UsageError(`${algorithm}: ${name} must be ${parameter.kind.expected}, not "${written}"`);
    }
  }
  return options;
}
