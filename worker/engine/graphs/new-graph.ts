import type { Key } from '../../../shared/api/table';
import { JobError } from '../../../shared/errors';
import { ColumnBuilder, type Column } from '../../../shared/values/column';
import type { Partition } from '../../exchange/exchange';
import { BLOCK_EDGES } from '../../storage/blocks';
import type { EdgeList } from '../../storage/edges';
import { drain, RowStore } from '../../storage/row-store';
import { packed, readerOf } from '../../storage/values';
import type { WholeGraph } from '../../storage/vertices';
import { numberVertices } from '../load/numbering';
import { Share } from '../load/share';
import type { Merger } from '../merger';
import { buildEdges } from '../partition/build';
import { defaultStrategy } from '../partition/placement';
import { PagePool } from '../partition/page-pool';
import { showRow, type Pair } from '../tables/keys';
import type { Feed } from '../tables/shuffle';
import { consumed } from '../tables/sorter';
import { oneValueEach, verticesFromRows } from './by-id';

/** One partition's share of a graph that a job makes. It is numbered and placed as one from a file would be. */
export class NewGraph {
  private readonly pool = new PagePool();
  private readonly share = new Share({ undirected: false }, this.pool, () => {});
  private hasStrings = false;

  constructor(
    private readonly partition: Partition,
    private readonly strategy = defaultStrategy(partition.count),
  ) {}

  /** Makes them vertices. Returns the numbers by which `addEdges` knows them. */
  addIds(ids: Column): Uint32Array {
    this.hasStrings ||= Array.isArray(ids) && ids.some((id) => typeof id === 'string');
    return this.share.indicesOf(ids);
  }

  /** Rows are destinations. It copies the list. */
  addEdges(list: EdgeList): void {
    this.share.addEdges(list);
  }

  /** `values` gives rows of `[id, value]`, for ids that have been added. */
  async finish(values: Feed<Pair>, merger: Merger<Key>, roomBytes: number): Promise<WholeGraph> {
    const { partition, share, pool, strategy } = this;
    const hasStrings = (await partition.share(this.hasStrings)).includes(true);
    const { index, numbers } = await numberVertices(partition, share, hasStrings);
    const edges = await buildEdges(partition, index, share.takeEdges(numbers), strategy, { pool });
    const given = await verticesFromRows({ ...partition, index }, values, merger, roomBytes);
    const read = readerOf(given.values);
    const all = given.present!.includes(0)
      ? packed(Array.from(given.present!, (has, vertex) => (has ? read(vertex) : undefined)))
      : given.values;
    return { index, values: all, edges: { ...edges, flipped: false } };
  }
}

export function isId(id: unknown): boolean {
  return Number.isSafeInteger(id) || (typeof id === 'string' && id !== '');
}

export const ID_RULE = 'an id is a whole number below 2^53, or a string that is not empty';

export async function graphFromRows(
  partition: Partition,
  edges: Feed,
  vertices: Feed<Pair> | undefined,
  roomBytes: number,
): Promise<WholeGraph> {
  const graph = new NewGraph(partition);
  await addEdgeRows(graph, edges);
  const ids = new ColumnBuilder();
  const values = new RowStore();
  await vertices?.((row) => {
    if (!isId(row[0])) throw new JobError(`buildGraph got the vertex ${showRow(row)}, but ${ID_RULE}`);
    ids.push(row[0]);
    values.push(row);
  });
  graph.addIds(ids.build());
  return graph.finish(
    (take) => drain(consumed(values), take as never),
    oneValueEach('buildGraph'),
    roomBytes,
  );
}

async function addEdgeRows(graph: NewGraph, feed: Feed): Promise<void> {
  const newColumns = (): ColumnBuilder[] => [new ColumnBuilder(), new ColumnBuilder(), new ColumnBuilder()];
  let [src, dst, attrs] = newColumns();
  const flush = (): void => {
    const column = attrs.build();
    graph.addEdges({
      neighbors: graph.addIds(src.build()),
      rows: graph.addIds(dst.build()),
      attrs: (column as unknown[]).every((attr) => attr === 1) ? undefined : column,
    });
    [src, dst, attrs] = newColumns();
  };
  await feed((row) => {
    const edge = Object(row);
    if (!isId(edge.srcId) || !isId(edge.dstId)) {
      const rule =
        edge.srcId === undefined || edge.dstId === undefined ? 'it needs { srcId, dstId, attr }' : ID_RULE;
      throw new JobError(`buildGraph got the edge ${showRow(row)}, but ${rule}`);
    }
    if (!('attr' in edge) && Object.keys(edge).length > 2)
      throw new JobError(
        `buildGraph got the edge ${showRow(row)}, but keeps only srcId, dstId and attr: put its value in attr`,
      );
    src.push(edge.srcId);
    dst.push(edge.dstId);
    attrs.push('attr' in edge ? edge.attr : 1);
    if (src.length === BLOCK_EDGES) flush();
  });
  flush();
}
