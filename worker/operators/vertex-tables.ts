// The forms that a `VertexTable` takes, each made into values for one graph's vertices.
import type { VertexTable } from '../../shared/api/sets';
import { JobError } from '../../shared/errors';
import type { VertexId } from '../../shared/ids';
import { copyValue } from '../../shared/values/copy';
import { oneValueEach, verticesFromRows } from '../engine/graphs/by-id';
import { ownerOf } from '../storage/id-table';
import { ValuesBuilder } from '../storage/values';
import type { IndexedPartition } from '../engine/partition/indexed';
import { asId, findVertex, type Vertices } from '../storage/vertices';
import { wrongArgument } from './arguments';
import { LazyGraph } from './graph';
import type { Runtime } from './runtime';
import type { Stage } from './stages';
import { LazyTable, parallelized } from './table';
import { LazyVertexSet } from './vertex-set';

/** The table's values, numbered as the vertices of `own` are. Ids that those lack are dropped. */
export function tableStage(
  runtime: Runtime,
  operator: string,
  table: VertexTable<unknown>,
  own: Pick<LazyVertexSet<unknown>, 'stage' | 'ids'>,
): Stage<Vertices> {
  if (table instanceof LazyVertexSet && table.ids === own.ids) return table.stage;
  if (!(table instanceof LazyVertexSet || table instanceof LazyTable)) {
    const pairs = pairsOf(operator, table);
    const place = (partition: IndexedPartition): Vertices => verticesFromPairs(partition, pairs);
    if (own.ids !== runtime.ids)
      return runtime.stage<[Vertices], Vertices>(['pairs', pairs.length], [own.stage], place);
    // Checkpoints of release 0.1.0 know the stage by this count.
    const known = pairs.filter(([id]) => asId(id, runtime.partitions[0].index) !== undefined);
    return runtime.stage(['pairs', known.length], [], place);
  }
  const rows = asTable(runtime, operator, table);
  return runtime.stage(
    ['by id', rows.signature],
    [own.stage, ...rows.stages],
    (partition, { index }, ...parts) => {
      // A `compute` that might have added vertices to the input's has not.
      if (table instanceof LazyVertexSet && !index && !parts[0].index)
        return { ...(parts[0] as Vertices), edges: undefined };
      return verticesFromRows(
        partition,
        rows.pairs(operator, partition, parts),
        oneValueEach(operator),
        runtime.roomBytes,
      );
    },
  );
}

export function asTable(runtime: Runtime, operator: string, table: unknown): LazyTable<unknown> {
  if (table instanceof LazyTable) return table;
  if (table instanceof LazyVertexSet) return table.toTable();
  return parallelized(runtime, new Map(pairsOf(operator, table)));
}

/** Copied, since a stage is lazy and the job may change its table meanwhile. */
function pairsOf(operator: string, table: unknown): [unknown, unknown][] {
  const wrong = (given: unknown): Error =>
    wrongArgument(`the table of ${operator}`, 'a vertex set or [id, value] pairs', given);
  if (table instanceof LazyGraph)
    throw new JobError(`the table of ${operator} is a graph: give its .vertices`);
  if (!(Symbol.iterator in Object(table))) throw wrong(table);
  return Array.from(table as Iterable<unknown>, (pair) => {
    if (!Array.isArray(pair)) throw wrong(pair);
    return [pair[0], copyValue(pair[1])];
  });
}

/** The pairs whose vertex this partition owns. Of several for one vertex, the last counts. */
function verticesFromPairs(
  { number, count, index }: IndexedPartition,
  pairs: [unknown, unknown][],
): Vertices {
  const values = new ValuesBuilder(index.ids.length);
  const present = new Uint8Array(index.ids.length);
  for (const [written, value] of pairs) {
    const id: VertexId | undefined = asId(written, index);
    const vertex = id !== undefined && ownerOf(id, count) === number ? findVertex(index, id) : -1;
    if (vertex < 0) continue;
    values.set(vertex, value);
    present[vertex] = 1;
  }
  return { values: values.build(), present };
}
