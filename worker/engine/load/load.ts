import type { PartitionStrategy } from '../../../shared/api/graph';
import { InputError } from '../../../shared/errors';
import { boxedColumn, gather, type Column } from '../../../shared/values/column';
import { sum, type Partition } from '../../exchange/exchange';
import { joinSummaries, type GraphInput, type ShareSummary } from '../../../input/graph-input';
import { buildEdges } from '../partition/build';
import type { Edges, Topology } from '../../storage/edges';
import { pick, positionsByKey } from '../../storage/index-set';
import type { VertexIndex, Vertices } from '../../storage/vertices';
import { PagePool } from '../partition/page-pool';
import { freeIdArrays } from './dead-arrays';
import { EdgeRules } from './edge-rules';
import { numberVertices } from './numbering';
import { sentinelWarning } from './sentinel';
import { Share } from './share';
import { similarIdsWarning } from './similar-ids';

export interface LoadOptions {
  forceStrings: boolean;
  strategy: PartitionStrategy;
  onBytes(bytes: number): void;
}

export interface LoadedPartition {
  index: VertexIndex;
  vertices: Vertices;
  edges: Edges;
  /** These two are of the whole graph. An undirected edge counts once. */
  edgeCount: number;
  warnings: string[];
}

/** Each partition reads one share of the input, so the graph does not depend on how many workers there are. */
export async function loadPartition(
  partition: Partition,
  input: GraphInput,
  options: LoadOptions,
): Promise<LoadedPartition> {
  const pool = new PagePool();
  const share = new Share(input, pool, options.onBytes);
  const summary = joinSummaries(await readShare(partition, input, share));
  const { missingWeight } = summary;
  if (missingWeight && input.minWeight !== undefined) throw new InputError(missingWeight);
  const rowsRead = sum(await partition.share(share.rowsRead));
  if (rowsRead === 0 && summary.skippedRows > 0)
    throw new InputError(`no row is an edge: ${summary.warnings.at(-1)}`);
  const countWarning = input.checkEdgeCount(rowsRead + summary.skippedRows);
  const { index, numbers, warning: spelling } = await numberVertices(partition, share, options.forceStrings);
  const similar = options.forceStrings ? undefined : await similarIdsWarning(partition, index);
  const idWarnings = [spelling, similar, await sentinelWarning(partition, index)];
  const { vertices, warnings } = await placeRecords(partition, index, share, numbers);

  freeIdArrays(numbers.length);
  const rules = new EdgeRules(partition, input, pool);
  const lists = await rules.directed(share.takeEdges(numbers));
  const built = await buildEdges(partition, index, lists, options.strategy, { pool, select: rules.select });
  const { edgeCount, warning } = await rules.outcome();
  warnings.push(...[countWarning, ...idWarnings, warning].filter((text) => text !== undefined));
  warnings.push(...(await unmatchedRecordWarnings(partition, vertices.values as unknown[], built.topology)));
  return {
    index: { ...index, ids: ownIds(built.topology, index), undirected: input.undirected },
    vertices,
    edges: { ...built, flipped: false, missingWeight },
    edgeCount,
    warnings: [...summary.warnings, ...warnings],
  };
}

/** The own vertices are the first slots, so their ids need no memory of their own. */
function ownIds({ ids }: Topology, index: VertexIndex): Column {
  return Array.isArray(ids) ? index.ids : ids.subarray(0, index.ids.length);
}

/** Of several bad rows, the first in the file is reported, whichever worker finds one first. */
async function readShare(partition: Partition, input: GraphInput, share: Share): Promise<ShareSummary[]> {
  const outcome = await input.readShare(partition.number, partition.count, share).catch((error) => {
    if (error instanceof InputError) return error.message;
    throw error;
  });
  return (await partition.share(outcome)).map((summary) => {
    if (typeof summary === 'string') throw new InputError(summary);
    return summary;
  });
}

/** Takes the vertex file's rows to their owners. */
async function placeRecords(
  partition: Partition,
  { ids, stride }: VertexIndex,
  share: Share,
  numbers: Uint32Array,
): Promise<{ vertices: Vertices; warnings: string[] }> {
  const targets = pick(numbers, Uint32Array.from(share.recordVertices));
  const rows = positionsByKey(
    targets.map((number) => number / stride),
    partition.count,
  );
  const arrived = await partition.swap((owner) => ({
    numbers: pick(targets, rows[owner]),
    records: gather(share.records, rows[owner]),
  }));

  const values = boxedColumn(ids.length);
  const repeated: { count: number; example?: unknown } = { count: 0 };
  for (const { numbers, records } of arrived) {
    numbers.forEach((number, row) => {
      const vertex = number % stride;
      if (values[vertex] === undefined) values[vertex] = records[row];
      else if (repeated.count++ === 0) repeated.example = ids[vertex];
    });
  }

  const all = (await partition.share(repeated)).filter(({ count }) => count > 0);
  if (all.length === 0) return { vertices: { values }, warnings: [] };
  const count = sum(all.map(({ count }) => count));
  const rowsRepeat =
    count === 1 ? '1 row of the vertex file repeats' : `${count} rows of the vertex file repeat`;
  const warning = `${rowsRepeat} an id, such as ${all[0].example}; the first row of each id is used`;
  return { vertices: { values }, warnings: [warning] };
}

/** The two files may spell their ids differently, as 007 and 7, or the wrong column may have been taken. */
async function unmatchedRecordWarnings(
  partition: Partition,
  values: unknown[],
  { rowDegrees, neighborDegrees }: Topology,
): Promise<string[]> {
  const seen = { record: false, match: false };
  for (let vertex = 0; vertex < values.length && !seen.match; vertex++) {
    if (values[vertex] === undefined) continue;
    seen.record = true;
    seen.match = rowDegrees[vertex] + neighborDegrees[vertex] > 0;
  }
  const all = await partition.share(seen);
  const unmatched = all.some(({ record }) => record) && !all.some(({ match }) => match);
  return unmatched
    ? ['no id of the vertex file is an end of any edge; ids must be written alike in both']
    : [];
}
