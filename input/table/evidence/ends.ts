// Scores each pair of columns as the ends of an edge. The first two columns are the ends unless something objects to
// them. That two others look more alike is no objection, since people also buy things: it only earns a warning.
import {
  describes,
  endRole,
  isOrdinalName,
  namedEnds,
  namePairing,
  roleOf,
  TIME_WORD,
  wordsOf,
} from '../column-names';
import { arrowDirection } from '../direction';
import {
  areMostlyEqual,
  areOfOneKind,
  belongTogether,
  commonPart,
  distinctPairs,
  hasAsLongIds,
  isTree,
  looksAlike,
  overlap,
  pairsOf,
  spanAlike,
  standApart,
} from './likeness';
import type { Excerpt, Profile } from './profile';
import { betterJoined } from './rival';

export type Ends = [src: number, dst: number];

/** `likely` ends are read with a warning that names their rival. `unclear` ones are a question. */
export interface EndsVerdict {
  ends: Ends;
  certainty: 'clear' | 'likely' | 'unclear';
  rival?: Ends;
}

interface Pair {
  /** The earlier column and the later. */
  a: Profile;
  b: Profile;
  /** These are the first two columns that could hold ids. */
  leads: boolean;
  /** From 0 to 1: how strongly the ids that both hold suggest one set of vertices. */
  sharing: number;
  columns: Profile[];
}

const BORDER = /^[│┃┆|]?$/;
const MOST_SCORED_COLUMNS = 24;
/** What a pair other than the leading one must score, and by how much it must win, to be taken unasked. */
const CONVINCING = 2.5;
/** The least that a pair must score to be worth a word. */
const PLAUSIBLE = 0.5;
const FEW_ROWS = 12;

/** How well two columns suit each other. */
const LIKENESS: Record<string, (pair: Pair) => number> = {
  'they come first': ({ leads }) => (leads ? 3 : 0),
  'they stand side by side': ({ a, b, leads }) => (!leads && b.index === a.index + 1 ? 0.25 : 0),
  'they come after two columns that they may only describe': ({ a, columns }) =>
    columns.indexOf(a) > 1 ? (areBookkeeping(columns) ? -0.5 : -2.5) : 0,
  'their names make a pair': ({ a, b }) => ({ numbered: 9, paired: 4, none: 0 })[namePairing(a.name, b.name)],
  'they hold the same kind of value': ({ a, b, leads }) =>
    (leads ? a.kind === b.kind : areOfOneKind(a, b) && (a.kind !== 'integer' || !standApart(a, b))) ? 0.5 : 0,
  'they share ids': ({ a, sharing }) => sharing * (a.kind === 'integer' ? 1.5 : 4),
  'they span the same numbers': ({ a, b }) => (spanAlike(a, b) ? 1 : 0),
  'they repeat from row to row': ({ a, b }) => -2 * (1 - distinctPairs(a, b) / Math.max(1, a.cells.length)),
  'they are equal in most rows': ({ a, b, leads }) => (!leads && areMostlyEqual(a, b) ? -8 : 0),
  'a relation stands between them': ({ a, b, columns }) =>
    a === columns[0] && b === columns[2] ? relationPoints(columns) / 2 : 0,
};

/** What speaks against a column, given the other one of its pair. */
const OBJECTIONS: Record<string, (column: Profile, other: Profile, pair: Pair) => number> = {
  'it holds times or fractions': ({ kind }, other, { leads, sharing }) =>
    (kind === 'time' || kind === 'fraction') && !(kind === other.kind && leads && sharing > 0) ? -6 : 0,
  'it may tell the time': (column, other, { leads, sharing, columns }) => {
    const areStamps = column.mayBeTimestamps && !hasAsLongIds(other, column);
    if (!areStamps && !(sharing === 0 && column.mayBeYearsOrTicks && !other.mayBeYearsOrTicks)) return 0;
    if (!leads) return areStamps ? -6 : -2.25;
    // They might still be ids, so this counts for much only if two columns follow that could be the ends.
    if (column !== columns[0]) return 0;
    return areStamps && column.isSorted && areOfOneKind(columns[1], columns[2]) ? -6 : -2.25;
  },
  'it only sorts the rows, as an airline or a department does': (column, _other, { leads, columns }) =>
    leads && column === columns[0] && areBookkeeping(columns) && hasJoinedPair(columns.slice(1)) ? -3 : 0,
  'it only describes another column': ({ name }, _other, { columns }) =>
    columns.some((other) => describes(name, other.name)) ? -3 : 0,
  'it is a key': (column, other, { sharing, columns }) => {
    if (column !== columns[0] || !column.neverRepeats || sharing > 0) return 0;
    if (differsByChance(column, columns)) return 0;
    const areIntegers = column.kind === 'integer' && other.kind === 'integer';
    const isAlike = areIntegers
      ? overlap(column, other) >= 0.25 || (!column.isSorted && hasAsLongIds(other, column))
      : looksAlike(column, other);
    if (isAlike || namePairing(column.name, other.name) !== 'none') return 0;
    return roleOf(column.name) === 'key' ? -2.75 : -2;
  },
  'it numbers the rows': (column, other, { columns }) => {
    if (column !== columns[0] || !column.countsRows || other.kind !== 'integer') return 0;
    const isRoomy = columns.length > 3 && columns[2].kind === 'integer' && !column.name;
    // Two more integers and a length, as road networks are published.
    if (isRoomy && columns[3].kind === 'fraction' && overlap(other, columns[2]) > 0) return -4;
    if (column.values.length < 5 || isTree(column, other)) return 0;
    if (isRoomy) return -4;
    return column.values.length >= FEW_ROWS && !other.neverRepeats && spanAlike(other, columns[2]) ? -3 : 0;
  },
  'it says how two others are related': (column, _other, { columns }) =>
    column === columns[1] ? -relationPoints(columns) : 0,
  'its name is that of no vertex': ({ name, kind }, other, { leads, sharing }) =>
    // Unless the other refers to it, as `manager_id` does to `id`.
    sharing > 0 && /^id$/i.test(name) && isNamedAsId(other)
      ? 0
      : { detail: -4, measure: !leads ? -5 : kind === 'text' ? 0 : -1, key: 0, none: 0 }[roleOf(name)],
  'its name says when, or in which order': (column, other, { columns }) =>
    isOrdinal(column, other, columns) ? -4 : 0,
  'its name is that of the other end': ({ name, index }, _other, { a }) =>
    endRole(name) === (index === a.index ? 'dst' : 'src') ? -4 : 0,
  'another column is named as an end': (column, _other, { a, b, columns }) =>
    column === a && columns.some((it) => it !== a && it !== b && isLoneEnd(it, columns)) ? -4 : 0,
};

/** `without` is a column that is known to be no end. */
export function judgeEnds(
  excerpt: Excerpt,
  profile: (column: number) => Profile,
  without?: number,
): EndsVerdict {
  const { names, width } = excerpt;
  const all = Array.from({ length: Math.min(width, MOST_SCORED_COLUMNS) }, (_, i) => i);
  const open = all.filter((i) => i !== without && !(width > 2 && isNoCandidate(profile(i), excerpt)));
  const named = names && namedEnds(names);
  const isNamed = named && !mayBePeriod(named, profile);
  const verdict: EndsVerdict = isNamed ? { ends: named, certainty: 'clear' } : byScore(open, profile, names);
  if (verdict.certainty === 'unclear' || open.length < 3) return verdict;

  // Names and places can mislead, so the ids have the last word.
  const [a, b] = verdict.ends.map(profile);
  const isVouchedFor = isNamed ? !(a.isFew && b.isFew) : namePairing(a.name, b.name) !== 'none';
  const rival = isVouchedFor ? undefined : betterJoined(a, b, open.map(profile));
  return rival ? { ...verdict, certainty: 'likely', rival: oriented(...rival, names) } : verdict;
}

function byScore(open: number[], profile: (column: number) => Profile, names?: string[]): EndsVerdict {
  if (open.length < 2) return { ends: [0, 1], certainty: names ? 'unclear' : 'clear' };
  if (open.length === 2) {
    const [first, second] = open.map((column) => endRole(names?.[column] ?? ''));
    return {
      ends: oriented(open[0], open[1], names),
      certainty: first === 'dst' || second === 'src' ? 'unclear' : 'clear',
    };
  }

  const columns = open.map(profile);
  const scored = pairsOf(columns).map(([a, b], place) => {
    const leads = place === 0;
    const pair = { a, b, leads, sharing: sharingOf(a, b, leads, columns), columns };
    const objection = sum(OBJECTIONS, (clue) => clue(a, b, pair) + clue(b, a, pair));
    const score = sum(LIKENESS, (clue) => clue(pair)) + objection;
    const isNamed = namePairing(a.name, b.name) !== 'none';
    return { ends: oriented(a.index, b.index, names), objection, score, isNamed };
  });
  const [leading] = scored;
  // Whatever speaks against the first two, it is no reason to ask while nothing speaks for another pair.
  if (leading.score > -0.5 && scored.slice(1).every(({ score }) => score < PLAUSIBLE))
    return { ends: leading.ends, certainty: 'clear' };
  const [best, second] = scored.sort((x, y) => y.score - x.score);
  if (best !== leading && leading.objection === 0 && !best.isNamed)
    return { ends: leading.ends, rival: best.ends, certainty: 'likely' };
  const lead = best.score - second.score;
  // Bare integers can always be two ends and a weight, so they are never read otherwise unasked.
  const areBare = !names && columns.slice(0, 3).every((it) => it.kind === 'integer' && !it.mayBeTimestamps);
  const isTaken =
    best === leading ? best.score >= 0 : !areBare && best.score >= CONVINCING && lead >= CONVINCING;
  if (isTaken && !best.isNamed && mayStillBeEnds(columns[0], columns[1], best.ends))
    return { ends: best.ends, rival: leading.ends, certainty: 'likely' };
  const isClose = lead <= 0.75 && second.score >= PLAUSIBLE;
  return {
    ends: best.ends,
    rival: second.ends,
    certainty: !isTaken ? 'unclear' : isClose ? 'likely' : 'clear',
  };
}

/** The first column was passed over for how its ids repeat. Neither of the two holds, or is named as, anything else. */
function mayStillBeEnds(first: Profile, second: Profile, taken: Ends): boolean {
  const mayBeEnd = ({ name, kind, mayBeTimestamps }: Profile) =>
    (kind === 'text' || (kind === 'integer' && !mayBeTimestamps)) &&
    roleOf(name) === 'none' &&
    !isOrdinalName(name);
  return !taken.includes(first.index) && mayBeEnd(first) && mayBeEnd(second);
}

function sum<Clue>(clues: Record<string, Clue>, points: (clue: Clue) => number): number {
  return Object.values(clues).reduce((total, clue) => total + points(clue), 0);
}

/** A weight, an arrow, the border of a drawn table, or the unnamed row number of pandas and R. */
function isNoCandidate({ name, index, cells }: Profile, { names }: Excerpt): boolean {
  if (name === '' && cells.length > 0 && cells.every((cell) => BORDER.test(cell) || arrowDirection(cell)))
    return true;
  return (
    names !== undefined &&
    (/^(edge ?)?weights?$/.test(wordsOf(name).join(' ')) || (index === 0 && /^(#|unnamed: 0|)$/i.test(name)))
  );
}

/** Whether columns named as ends say when an edge holds, as in `caller,callee,start,end`. */
function mayBePeriod(named: Ends, profile: (column: number) => Profile): boolean {
  if (Math.min(...named) < 2) return false;
  const { name, kind, mayBeTimestamps } = profile(named[0]);
  const words = wordsOf(name).join(' ');
  if (TIME_WORD.test(words) || kind === 'time' || kind === 'fraction') return true;
  const followsEnds = namePairing(profile(0).name, profile(1).name) !== 'none';
  return /^(start|from)$/.test(words) && (followsEnds || mayBeTimestamps);
}

/** A few ids are often all different. They make a key only if none comes again, and two later columns share ids. */
function differsByChance(first: Profile, columns: Profile[]): boolean {
  if (first.values.length >= FEW_ROWS || first.countsRows) return false;
  if (columns.slice(2).some((it) => it.shared(first) > 0)) return true;
  const shareIds = ([a, b]: Profile[]) => a.shared(b) > 0 && (a.kind !== 'integer' || overlap(a, b) >= 0.5);
  return roleOf(first.name) !== 'key' && !pairsOf(columns.slice(1)).some(shareIds);
}

/** Of the first two. As an airline and a flight's number, or a key and a time, they tell rows apart, and join nothing. */
function areBookkeeping(columns: Profile[]): boolean {
  const [a, b, third] = columns;
  if (isOrdinal(a, b, columns)) return true;
  const isCategory = a.kind === 'text' && a.isFew && a.shared(b) === 0;
  // Two columns of the same names, side by side, are seldom anything but ends.
  const namesFollow =
    b.kind === 'text' && b.distinct.size >= 4 && commonPart(b, third) >= 0.5 && !recursAsIdsDo(a);
  if (!standApart(a, b)) return isCategory && (namesFollow || distinctPairs(a, b) <= a.cells.length / 4);
  const isTime = (it: Profile) => it.kind === 'time' || (it.mayBeTimestamps && it.isSorted);
  const isNumbered = a.kind === 'text' && b.neverRepeats && b.isSorted;
  const isRestated = !a.neverRepeats && [a, b].every((it) => it.distinct.size === distinctPairs(a, b));
  return isCategory || namesFollow || isNumbered || isRestated || isTime(a) !== isTime(b);
}

/** Neither a key nor a category, and with no name to tell what else it is. */
function recursAsIdsDo(column: Profile): boolean {
  const isCategory = column.isFew && column.values.length >= 3 * column.distinct.size;
  return !column.name && !column.neverRepeats && !isCategory && !column.mayBeTimestamps;
}

function hasJoinedPair(columns: Profile[]): boolean {
  return pairsOf(columns.filter(({ name }) => roleOf(name) === 'none')).some((pair) =>
    belongTogether(...pair),
  );
}

/** A week or a rank. But in `rank,peer`, where both hold the same ids, a rank is a vertex. */
function isOrdinal(column: Profile, other: Profile, columns: Profile[]): boolean {
  if (column.kind !== 'integer' || !isOrdinalName(column.name)) return false;
  if (namePairing(column.name, other.name) !== 'none') return false;
  const part = commonPart(column, other);
  const fitsBetter = (it: Profile) =>
    it !== other && roleOf(it.name) === 'none' && commonPart(it, other) > part;
  return part < 0.25 || columns.some(fitsBetter);
}

/** Named as an end, with no column named as the other. */
function isLoneEnd({ name }: Profile, columns: Profile[]): boolean {
  const role = endRole(name);
  return role !== undefined && !columns.some((other) => ![undefined, role].includes(endRole(other.name)));
}

/** In the order of the columns, unless they are named as `node2,node1`. */
function oriented(a: number, b: number, names?: string[]): Ends {
  const [first, second] = [names?.[a] ?? '', names?.[b] ?? ''];
  const isBackwards =
    endRole(first) === 'dst' ||
    endRole(second) === 'src' ||
    (namePairing(first, second) === 'numbered' && /2\D*$/.test(first));
  return isBackwards ? [b, a] : [a, b];
}

/** Words are shared for a reason. Integers also meet by chance, so it takes more of them. */
function sharingOf(a: Profile, b: Profile, leads: boolean, columns: Profile[]): number {
  const shared = a.shared(b);
  if (shared === 0) return 0;
  const sizes = [a.distinct.size, b.distinct.size];
  if (a.kind !== 'integer') return Math.min(1, 0.25 + (2.25 * shared) / Math.min(...sizes));
  const part = shared / Math.max(...sizes);
  // The first rows of a sorted list have few sources, so it is enough that those few are among the destinations.
  if (leads) return Math.min(1, (2 * shared) / Math.min(...sizes));
  // A later column of numbers is usually a weight, if the column between could as well be the other end.
  const skipsIntegers = columns
    .slice(columns.indexOf(a) + 1, columns.indexOf(b))
    .some((it) => it.kind === 'integer');
  const enough = isNamedAsId(b)
    ? 0
    : skipsIntegers || (b.isSmall && a === columns[0])
      ? Infinity
      : b.isSmall
        ? 0.6
        : 0.3;
  return part >= enough ? Math.min(1, isNamedAsId(b) ? 1 : 2 * part) : 0;
}

function isNamedAsId({ name }: Profile): boolean {
  return /^u?id$/.test(wordsOf(name).at(-1) ?? '');
}

const RELATION = new RegExp(
  [
    '^(likes|loves|knows|follows|cites|owns|has|is|isa|contains|includes|wrote|uses|calls|bought|rated|eats|causes|treats|activates|inhibits|binds|manages|visited|directed|pp|pd)$',
    '^(has|is)[ _]|[ _](of|in|at|to|by|on|for|with|from)$',
    '^(rdfs?|owl|foaf|skos|wdt):|^<http.*>$|^/\\w+/\\w+/|^_[a-z_]+$',
  ].join('|'),
);

/** For the middle one of three columns, as in `ann works_at acme`. */
function relationPoints([first, middle, last]: Profile[]): number {
  if (middle.kind !== 'text') return 0;
  const values = [...middle.distinct];
  if (middle.name || !['text', 'integer'].includes(last.kind) || middle.shared(first) > 0) return 0;
  const isRelation = (value: string) =>
    RELATION.test(value.replace(/(?<=[a-z])(?=[A-Z])/g, '_').toLowerCase());
  if (values.filter(isRelation).length >= values.length / 2) return 4;
  const isFew = 3 * values.length <= Math.min(first.distinct.size, last.distinct.size);
  return isFew &&
    (first.kind === 'integer'
      ? last.kind === 'integer' && !standApart(first, last)
      : last.kind === first.kind) &&
    values.every((value) => /^([a-z][\w ]*|[A-Z_]{4,})$/.test(value) && !/\d/.test(value))
    ? 2.25
    : 0;
}
