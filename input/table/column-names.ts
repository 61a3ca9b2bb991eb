import { InputError, UsageError } from '../../shared/errors';
import type { ReadOptions } from '../options';
import { shown } from '../text/rows';

const MOST_COLUMNS = 5000;

const words = (list: string) => list.split(' ');

/** In order of preference. */
const END_NAMES = [
  ['source src', 'target tgt dst dest destination trg cible'],
  ['from', 'to'],
  ['head', 'tail'],
  ['start', 'end'],
  ['origin orig', 'destination dest'],
  ['sender', 'receiver recipient'],
  ['subject', 'object'],
  ['quelle von', 'ziel nach'],
  ['origen origem origine', 'destino destination destinazione'],
  ['源 源节点 起点', '目标 目标节点 终点'],
].map((pair) => pair.map(words));

const TIME_WORD = /\b(date|time|datetime|timestamp|ts|at|year|month|day|hour|valid|effective)\b/;

/** Not `start_time`, `from_lat` or `src_port`, which describe an edge or its ends. */
const NO_DETAIL = new RegExp(
  `^(?!.*(${TIME_WORD.source}|\\b(lat|latitude|lon|lng|longitude|x|y|port|type|label)\\b))`,
);

const WEIGHT_NAMES = [
  words('weight weights edgeweight 权重'),
  words('w wt cost distance dist length duration rating'),
  words('value'),
];

/** Words that name columns far more often than they name vertices. */
const COLUMN_WORDS = new Set([
  ...END_NAMES.flat(2),
  ...words('id ids node nodes vertex vertices name label key user userid item person people account page'),
  ...words('parent child follower followee following followed friend citing cited author character actor'),
  ...words('predecessor successor task caller callee manager employee customer product movie city airport'),
  ...words('station protein gene entity col column left right first second in out uid vid nodeid'),
  ...words('编号 姓名 名称 节点 人物'),
]);

/** `FromNodeId`, `~from` and `:START_ID(Person)` as lower-case words. */
export function wordsOf(name: string): string[] {
  const spaced = withoutType(name)
    .replace(/\(.*\)$/, '')
    .replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2');
  return spaced.toLowerCase().match(/\p{L}+|\d+/gu) ?? [];
}

const STATED_TYPE =
  /:(byte|short|int|long|float|double|bool|boolean|string|char|date|datetime)(\[\]|\(\w+\))?$/i;

/** The type in a Gremlin or Neo4j header, as in `dist:int`. */
export function statedType(name: string): 'number' | 'boolean' | 'text' | undefined {
  const [, type, list] = STATED_TYPE.exec(name) ?? [];
  if (!type) return undefined;
  if (list === '[]' || /string|char|date/i.test(type)) return 'text';
  return /bool/i.test(type) ? 'boolean' : 'number';
}

function withoutType(name: string): string {
  return name.replace(STATED_TYPE, '');
}

/** The keys of a record: the names without their types, each different from the others. */
export function recordKeys(names: string[]): string[] {
  const keys: string[] = [];
  names.forEach((name, i) => {
    const key =
      withoutType(name)
        .replace(/^:ID(\(.*\))?$/i, 'id')
        .replace(/:ID(\(.*\))?$/i, '') || String(i + 1);
    keys.push(keys.includes(key) ? `${key}_${i + 1}` : key);
  });
  return keys;
}

export function isColumnWord(name: string): boolean {
  const parts = wordsOf(name).filter((word) => !/^\d/.test(word));
  return (
    parts.length > 0 &&
    (COLUMN_WORDS.has(parts.at(-1)!) ||
      (parts.length === 2 && COLUMN_WORDS.has(parts[0]) && parts[1].length === 1))
  );
}

/** The columns whose names say that they are an edge's source and destination. */
export function namedEnds(names: string[]): [number, number] | undefined {
  // So long a row is a hub's list of neighbours.
  if (names.length > MOST_COLUMNS) return undefined;
  const parts = names.map(wordsOf);
  const find = (pattern: RegExp) => names.findIndex((name) => pattern.test(name));
  for (const ends of [
    [find(/:START_ID/i), find(/:END_ID/i)],
    [find(/^~from$/i), find(/^~to$/i)],
  ]) {
    if (!ends.includes(-1)) return ends as [number, number];
  }
  // A pair differs in one word: source and target, then source_id and target_id, then any other such pair.
  for (const rest of [/^$/, /^(node|vertex)? ?(id|index)?$/, NO_DETAIL, /^/]) {
    for (const [srcWords, dstWords] of END_NAMES) {
      const dstRests = parts.map((name) => restAfter(name, dstWords));
      for (const [src, name] of parts.entries()) {
        const srcRest = restAfter(name, srcWords);
        const dst = srcRest !== undefined && rest.test(srcRest) ? dstRests.indexOf(srcRest) : -1;
        if (dst >= 0 && dst !== src) return [src, dst];
      }
    }
  }
  const ldbc = names.flatMap((name, i) =>
    /^[A-Z]\w*(\.id(\.1)?|[12]Id)$/i.test(name) && isColumnWord(name) ? [i] : [],
  );
  return ldbc.length === 2 ? (ldbc as [number, number]) : undefined;
}

/** The other words of a name that has one of the given ones, also when written as one: SOURCEID. */
function restAfter(name: string[], given: string[]): string | undefined {
  const at = name.findIndex((word) => given.includes(word));
  if (at >= 0) return name.toSpliced(at, 1).join(' ');
  const [, word, rest] = /^(.+?)((?:node)?id|node)$/.exec(name.join(' ')) ?? [];
  return given.includes(word) ? rest : undefined;
}

/** The column whose name says that it is a vertex's id. */
export function namedId(names: string[]): number | undefined {
  for (const pattern of [
    /:ID(\(.*\))?$/i,
    /^[~_]?id$/i,
    /^(node|vertex|v)[ _.]?id$|^(node|vertex)$|^\w+\.id$/i,
  ]) {
    const index = names.findIndex((name) => pattern.test(withoutType(name)));
    if (index >= 0) return index;
  }
  return undefined;
}

export interface EdgeColumns {
  src: number;
  dst: number;
  weight?: number;
  /** Why a job that reads weights cannot run, when several columns could be the weight. */
  weightDoubt?: string;
}

/** What is known of a table's columns. */
export interface Columns {
  fileName: string;
  names?: string[];
  width: number;
  /** Whether the sampled values are numbers; undefined if there are none. */
  holdsNumbers(column: number): boolean | undefined;
}

export function edgeColumns(columns: Columns, options: ReadOptions): EdgeColumns {
  const [src, dst] = endColumns(columns, options);
  if (src === dst) throw new UsageError(`--src and --dst are the same column of ${columns.fileName}`);
  if (options.noWeight) return { src, dst };
  if (options.weight) return { src, dst, weight: columnOf(columns, '--weight', options.weight) };
  if (!columns.names) {
    return { src, dst, weight: src + dst === 1 && columns.holdsNumbers(2) ? 2 : undefined };
  }
  const others = [...columns.names.keys()].filter((i) => i !== src && i !== dst);
  for (const [rank, names] of WEIGHT_NAMES.entries()) {
    const found = others.filter(
      (i) => isNamedLike(columns.names![i], names) && (rank === 0 || columns.holdsNumbers(i) !== false),
    );
    if (found.length === 1) return { src, dst, weight: found[0] };
    if (found.length === 0) continue;
    const choices = found.map((i) => shown(columns.names![i])).join(' or ');
    return {
      src,
      dst,
      weightDoubt: `${columns.fileName}: the weight could be ${choices}; choose with --weight`,
    };
  }
  return { src, dst };
}

export function soundsLikeWeight(name: string): boolean {
  return WEIGHT_NAMES.some((names) => isNamedLike(name, names));
}

/** `Weight`, `edge_weight` and `distance (km)`, but not `weight_class`. */
export function isNamedLike(name: string, names = WEIGHT_NAMES[0]): boolean {
  const bare = wordsOf(name).filter(
    (word, i) => !(i === 0 ? /^edge$/ : /^(km|m|mi|miles|s|sec|min|kg)$/).test(word),
  );
  return bare.length === 1 && names.includes(bare[0]);
}

function endColumns(columns: Columns, options: ReadOptions): [number, number] {
  const { names, fileName } = columns;
  const src = options.src === undefined ? undefined : columnOf(columns, '--src', options.src);
  const dst = options.dst === undefined ? undefined : columnOf(columns, '--dst', options.dst);
  if (src !== undefined && dst !== undefined) return [src, dst];
  const named = names && namedEnds(names);
  const usual = named && !mayBePeriod(names, named) ? named : leadingColumns(columns);
  if (usual && src === undefined && dst === undefined) return usual;
  const other = (given: number, end: number) => (usual![end] === given ? usual![1 - end] : usual![end]);
  if (usual && src !== undefined) return [src, other(src, 1)];
  if (usual && dst !== undefined) return [other(dst, 0), dst];
  throw new InputError(
    `${fileName}: cannot tell which of the columns ${names!.map(shown).join(', ')} are the ends of an edge; ` +
      'name them with --src and --dst',
  );
}

/** Whether the pair may say when an edge holds, as in `caller,callee,start,end`, and others are its ends. */
function mayBePeriod(names: string[], pair: [number, number]): boolean {
  if (Math.min(...pair) < 2) return false;
  const name = wordsOf(names[pair[0]]).join(' ');
  const mayBeEnd = (other: string) => isColumnWord(other) && !/^(id|name|label|key)$/i.test(other);
  return TIME_WORD.test(name) || (/^(start|from)$/.test(name) && names.slice(0, 2).every(mayBeEnd));
}

/** The first two columns, unless the names speak against that. */
function leadingColumns({ names }: Columns): [number, number] | undefined {
  if (!names) return [0, 1];
  // pandas and R put an unnamed row number first.
  const candidates = [...names.keys()].filter(
    (i) => !(i === 0 && /^(#|unnamed: 0|)$/i.test(names[i])) && !isNamedLike(names[i]),
  );
  const numbered = candidates.filter((i) => /[12]$/.test(names[i]));
  const stem = (i: number) => names[i].slice(0, -1).toLowerCase();
  if (numbered.length === 2 && stem(numbered[0]) === stem(numbered[1])) {
    return numbered.sort((a, b) => Number(names[a].at(-1)) - Number(names[b].at(-1))) as [number, number];
  }
  if (candidates.length < 2) return undefined;
  const [first, second] = candidates.map((i) => wordsOf(names[i]));
  const isEnd = (name: string[], end: number) => END_NAMES.some((pair) => pair[end].includes(name.join(' ')));
  if (isEnd(first, 1) || isEnd(second, 0)) return undefined;
  const isNoVertex = (name: string[]) =>
    /^(id|index|idx|row|no|(edge|link|row) ?id|type|label|rel|relation|relationship|predicate|date|time|timestamp|year|creation date)$/.test(
      name.join(' '),
    );
  const laterEnd = candidates
    .slice(2)
    .some((i) => isEnd(wordsOf(names[i]), 0) || isEnd(wordsOf(names[i]), 1));
  if (candidates.length > 2 && (isNoVertex(first) || isNoVertex(second) || laterEnd)) return undefined;
  return [candidates[0], candidates[1]];
}

export function isColumnNumber(choice: string): boolean {
  return /^\d+$/.test(choice);
}

export function indexOfName(names: string[], name: string): number {
  if (names.includes(name)) return names.indexOf(name);
  return names.findIndex((other) =>
    [other, withoutType(other)].some((form) => form.toLowerCase() === name.toLowerCase()),
  );
}

function columnOf({ names, width, fileName }: Columns, option: string, choice: string): number {
  const index = isColumnNumber(choice) ? Number(choice) - 1 : indexOfName(names ?? [], choice);
  if (index >= 0 && index < width) return index;
  const available = names
    ? `the columns ${names.map(shown).join(', ')}`
    : `no header, and the columns 1 to ${width}`;
  throw new UsageError(`${option} ${choice}: ${fileName} has ${available}`);
}

export function describeColumns(
  names: string[] | undefined,
  columns: EdgeColumns,
  options: ReadOptions,
): string {
  const name = (i: number) => (names?.[i] ? shown(names[i]) : `column ${i + 1}`);
  const weight = columns.weight === undefined ? 'no weight' : `weight ${name(columns.weight)}`;
  return `${name(columns.src)} → ${name(columns.dst)}, ${options.edgeRecord ? 'the other columns as a record' : weight}`;
}
