import { JobError } from '../../shared/errors';
import { gather, scatter, type Column } from '../../shared/values/column';
import { sortById } from '../engine/sort';
import { everyIndex, firstAtLeast, pick, positionsByKey, startsOf } from '../storage/index-set';
import { readerOf } from '../storage/values';
import type { IndexedPartition } from '../engine/partition/indexed';
import { membersOf, type Vertices } from '../storage/vertices';

interface Ranked {
  /** This partition's stretch of the set's ids, in order, with each vertex's number across the job. */
  ids: Column;
  numbers: Uint32Array;
  /** The ordinal at which each partition's stretch starts. */
  starts: Uint32Array;
}

async function rank(partition: IndexedPartition, vertices: Vertices): Promise<Ranked> {
  const { ids, stride } = partition.index;
  const members = membersOf(vertices);
  const own = new Float64Array(members).map((vertex) => partition.number * stride + vertex);
  const stretch = await sortById(partition, [gather(ids, members), own], 1);
  const [sorted, numbers] = [stretch.column(0), stretch.column(1)];
  const starts = startsOf(Uint32Array.from(await partition.share(sorted.length)));
  return { ids: sorted, numbers: new Uint32Array(numbers as Float64Array), starts };
}

export async function ordinalsOf(partition: IndexedPartition, vertices: Vertices): Promise<Vertices> {
  const { stride } = partition.index;
  const { numbers, starts } = await rank(partition, vertices);
  const ordinals = everyIndex(numbers.length).map((position) => starts[partition.number] + position);
  const positions = positionsByKey(
    numbers.map((number) => number / stride),
    partition.count,
  );
  const arrived = await partition.swap((owner) => [
    pick(numbers, positions[owner]),
    pick(ordinals, positions[owner]),
  ]);
  const values = new Float64Array(vertices.values.length);
  for (const [numbers, ordinals] of arrived) {
    for (let i = 0; i < numbers.length; i++) values[numbers[i] % stride] = ordinals[i];
  }
  return { values, present: vertices.present };
}

export async function idsAt(
  partition: IndexedPartition,
  vertices: Vertices,
  ordinals: Vertices,
): Promise<Vertices> {
  const { ids, starts } = await rank(partition, vertices);
  const askers = membersOf(ordinals);
  const read = readerOf(ordinals.values);
  const wanted = askers.map((vertex) => {
    const ordinal = read(vertex) as number;
    if (Number.isInteger(ordinal) && ordinal >= 0 && ordinal < starts[partition.count]) return ordinal;
    throw new JobError(`idsAt: the set has no vertex with the ordinal ${String(ordinal)}`);
  });
  const positions = positionsByKey(
    wanted.map((ordinal) => firstAtLeast(starts, ordinal + 1) - 1),
    partition.count,
  );
  const questions = await partition.swap((to) =>
    pick(wanted, positions[to]).map((ordinal) => ordinal - starts[to]),
  );
  const answers = await partition.swap((to) => gather(ids, questions[to]));
  let values: Column = new Float64Array(ordinals.values.length);
  answers.forEach((found, from) => (values = scatter(values, pick(askers, positions[from]), found)));
  return { values, present: ordinals.present };
}
