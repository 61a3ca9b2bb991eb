// What the names in a header say.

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

export const TIME_WORD = /\b(date|time|datetime|timestamp|ts|at|year|month|day|hour|valid|effective)\b/;

/** Not `start_time`, `from_lat` or `src_port`, which describe an edge or its ends. */
const NO_DETAIL = new RegExp(
  `^(?!.*(${TIME_WORD.source}|\\b(lat|latitude|lon|lng|longitude|x|y|port|type|label)\\b))`,
);

/** In order of preference. */
export const WEIGHT_NAMES = [
  words('weight weights edgeweight 权重'),
  words('w wt cost distance dist length duration rating'),
  words('value'),
];

/** Words that two names differ in when they are the ends, with no word on which is the source. */
const SIDES = [
  ...words(
    'l/r a/b i/j u/v x/y left/right first/second one/two home/away winner/loser parent/child buyer/seller',
  ),
  ...words('caller/callee follower/followee follower/followed follower/following payer/payee citing/cited'),
  ...words(
    'employee/manager predecessor/successor exporter/importer lender/borrower predator/prey user/friend',
  ),
  ...words('departure/arrival dep/arr pickup/dropoff upstream/downstream bait/prey regulator/target out/in'),
  ...words('ego/alter white/black giver/taker node/neighbor node/neighbour employee/boss emp/boss emp/mgr'),
  ...words('team/opponent player/opponent reporter/partner shipper/consignee mentor/mentee author/coauthor'),
].flatMap((pair) => [pair, pair.split('/').reverse().join('/')]);

const MEASURE = new RegExp(
  `\\b(${[
    'weights?|w|wt|costs?|distance|dist|length|duration|rating|value|scores?|count|amount|price|fare|total|sum',
    'strength|similarity|probability|prob|confidence|correlation|frequency|freq|capacity|flow|volume|quantity|qty',
    'latency|delay|len|km|kilomet(er|re)s|miles?|met(er|re)s|minutes|mins|seconds|secs|hours|days|ms|bytes|goals|points',
    'travel time|gewicht|kosten|entfernung|poids|peso|distancia',
  ].join('|')})\\b|权重|距离|次数`,
);
const DETAIL =
  /^(id|index|idx|row|no|(edge|link|row) ?id|type|kind|label|rel|relation|relationship|predicate|date|time|timestamp|year|creation date)$/;
const KEY =
  /^(order|txn|tx|transaction|invoice|record|event|trip|ticket|call|message|payment|match|game)? ?(id|no|nr|num|number|key)$/;

/** Words that name columns far more often than they name vertices. */
const COLUMN_WORDS = new Set([
  ...END_NAMES.flat(2),
  ...words('id ids node nodes vertex vertices name label key user userid item person people account page'),
  ...words('parent child follower followee following followed friend citing cited author character actor'),
  ...words('predecessor successor task caller callee manager employee customer product movie city airport'),
  ...words('station protein gene entity col column left right first second in out uid vid nodeid'),
  ...words('student course teacher company supplier shipper consignee team opponent player patient'),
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

/** `numbered` as `gene1` and `gene2`; `paired` as `id_l` and `id_r`, `buyer` and `seller`, or `id` and `id.1`. */
export function namePairing(a: string, b: string): 'numbered' | 'paired' | 'none' {
  const [first, second] = [a, b].map(wordsOf);
  if (a !== '' && (a === b || `${a}.1` === b)) return 'paired';
  if (isRelative(first, second) || isRelative(second, first)) return 'paired';
  const differences = first.map((word, i) => `${word}/${second[i]}`).filter((_, i) => first[i] !== second[i]);
  if (first.length !== second.length || differences.length !== 1) return 'none';
  if (first.length > 1 && /^(1\/2|2\/1)$/.test(differences[0])) return 'numbered';
  // Alone, x and y are coordinates.
  return SIDES.includes(differences[0]) && !/^[xy]$/i.test(a) ? 'paired' : 'none';
}

/** As `next_word` is of `word`, and `parent_task_id` of `task_id`. */
function isRelative([relation, ...rest]: string[], name: string[]): boolean {
  const relations = /^(next|prev|previous|parent|child|other|related|similar|linked|friend|neighbou?r)$/;
  return rest.length > 0 && relations.test(relation) && String(rest) === String(name);
}

/** As `author_country` does `author`, and `name` does `staff_id`. `author_id` and `author_name` stand for the author. */
export function describes(name: string, other: string): boolean {
  const [own, described] = [name, other].map((it) => wordsOf(it).join(' '));
  if (own === 'name') return / (id|no)$/.test(described);
  return own.startsWith(`${described} `) && !/ (id|name|code|key|\d+)$/.test(own);
}

/** `src_port` and `to_city`. */
export function describesAnEnd(name: string): boolean {
  const parts = wordsOf(name);
  return parts.length > 1 && parts.some((word) => END_NAMES.flat(2).includes(word) && word !== parts.at(-1));
}

/** Such a column counts or orders the rows, in integers that look just like ids. */
export function isOrdinalName(name: string): boolean {
  const ordinal = /^(age|rank|season|month|week|day|hour|round|tick|epoch|block( number| height)?)$/;
  return ordinal.test(wordsOf(name).join(' '));
}

/** The end that a name stands for all by itself. */
export function endRole(name: string): 'src' | 'dst' | undefined {
  const word = wordsOf(name).join(' ');
  return (['src', 'dst'] as const).find((_, end) => END_NAMES.some((pair) => pair[end].includes(word)));
}

/** What a column is, if its name says that it is no vertex: a quantity, a row's own number, or another detail. */
export function roleOf(name: string): 'measure' | 'key' | 'detail' | 'none' {
  const text = wordsOf(name).join(' ');
  if (DETAIL.test(text)) return 'detail';
  if (KEY.test(text)) return 'key';
  return MEASURE.test(text) && !/\b(id|class|type|name|unit)$/.test(text) ? 'measure' : 'none';
}

/** `Weight`, `edge_weight` and `distance (km)`, but not `weight_class`. */
export function isNamedLike(name: string, names = WEIGHT_NAMES[0]): boolean {
  const bare = wordsOf(name).filter(
    (word, i) => !(i === 0 ? /^edge$/ : /^(km|m|mi|miles|s|sec|min|kg)$/).test(word),
  );
  return bare.length === 1 && names.includes(bare[0]);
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
