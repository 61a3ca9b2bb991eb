// Decides from its values how a job file's result is drawn.
import type { Drawing } from '../../../shared/views/drawings';
import type { VertexSet } from '../../../shared/api/sets';
import { JobError } from '../../../shared/errors';
import type { PictureKind, PictureValue } from '../../../shared/views/picture';
import { isRecord } from '../output/survey';
import type { AnyGraph, Subject } from './subject';

/** A record's field with such a name says what it is. */
const NAMED_FIELDS: [RegExp, PictureKind][] = [
  [/^(group|community|component|cluster)$/i, 'groups'],
  [/^(score|rank)$/i, 'scores'],
  [/^(distance|hops)$/i, 'distances'],
];

/** A value as far as a picture can show it. */
export function plainValue(value: unknown): PictureValue | undefined {
  if (typeof value === 'number' || typeof value === 'string') return value;
  return typeof value === 'boolean' || typeof value === 'bigint' ? String(value) : undefined;
}

export async function judge({ graph, values, pairs }: Subject, title: string): Promise<Drawing> {
  const all =
    pairs?.map(([, , value]) => value as never) ?? values.toTable().map(([, value]) => value as never);
  const [sample]: unknown[] = await all.filter((value) => value !== undefined && value !== null).take(1);
  const record = isRecord(sample) ? sample : {};
  const fields = Object.keys(record).filter((name) => plainValue(record[name]) !== undefined);
  const kindByName = (name = '') => NAMED_FIELDS.find(([pattern]) => pattern.test(name))?.[1];
  const field =
    fields.find((name) => kindByName(name)) ??
    fields.find((name) => typeof record[name] === 'number') ??
    fields.at(0);
  const pick = (value: unknown): unknown => (field === undefined ? value : Object(value)[field]);
  const drawing = { title, measure: field ?? 'value', pick };
  if (pairs) return { ...drawing, kind: 'pairs' };

  const picked = values.mapValues((value) => plainValue(pick(value))).filter((_id, it) => it !== undefined);
  const count = await picked.count();
  if (count === 0) {
    throw new JobError(
      "the job's result cannot be drawn, since no vertex has a number, a text or a boolean, or a record " +
        'with one; map the values to one of those, or write them as .csv or .graphml',
    );
  }
  if (fields.includes('step') && (await isRoute(values))) return { ...drawing, kind: 'route' };
  const numbers = picked.filter((_id, value) => typeof value === 'number') as VertexSet<number>;
  if ((await numbers.count()) < count) return { ...drawing, kind: 'groups' };
  return { ...drawing, kind: kindByName(field) ?? (await kindOfNumbers(graph, numbers, count)) };
}

/** Its steps are 0, 1, 2… */
async function isRoute(values: VertexSet<unknown>): Promise<boolean> {
  const count = await values.count();
  const steps = values.toTable().map(([, value]) => Object(value).step);
  const valid = steps.filter((step) => Number.isInteger(step) && step >= 0 && step < count);
  return (await valid.distinct().count()) === count;
}

async function kindOfNumbers(
  graph: AnyGraph,
  numbers: VertexSet<number>,
  count: number,
): Promise<PictureKind> {
  const countOf = (test: (value: number) => boolean) => numbers.filter((_id, value) => test(value)).count();
  if ((await countOf((value) => value === Infinity)) > 0) return 'distances';
  if (await namesGroups(graph, numbers, count)) return 'groups';
  const hasOneStart = (await countOf((value) => value <= 0)) === 1 && (await countOf((it) => it === 0)) === 1;
  return hasOneStart ? 'distances' : 'scores';
}

/** Most values are the id of a vertex that has that value, and nearly all other vertices share theirs with a neighbor. */
async function namesGroups(graph: AnyGraph, numbers: VertexSet<number>, count: number): Promise<boolean> {
  const leaders = await numbers.filter((id, value) => id === value).count();
  if (leaders === 0 || leaders === count) return false;
  const values = numbers.toTable().map(([, value]) => value);
  if (2 * leaders < (await values.distinct().count())) return false;
  const joined = graph
    .outerJoinVertices(numbers, (_id, _row, value) => value ?? NaN)
    .aggregateMessages<number>((edge) => {
      if (edge.srcAttr !== edge.dstAttr) return;
      if (edge.srcId !== edge.srcAttr) edge.sendToSrc(1);
      if (edge.dstId !== edge.dstAttr) edge.sendToDst(1);
    }, Math.max);
  return (await joined.count()) >= 0.9 * (count - leaders);
}
