import type { GraphInput, GraphSink, IdBatch } from '../../../input/graph-input';
import type { VertexRecord } from '../../../shared/api/job';
import type { Column } from '../../../shared/values/column';
import type { EdgeList } from '../../storage/edges';
import { countInto } from '../../storage/index-set';
import { BatchQueue, ListBuffer } from '../partition/edge-queue';
import { EdgeSorter, partOf } from '../partition/edge-sort';
import type { PagePool } from '../partition/page-pool';
import { IdInterner } from './id-interner';
import { lookUpAll } from './look-up';

/** Ids, and how many of one share's edges end and start at each. */
export interface IdDegrees {
  ids: Column;
  inDegrees: Uint32Array;
  outDegrees: Uint32Array;
}

/** What one partition read of the input, with ids numbered in the order it met them. */
export class Share implements GraphSink {
  rowsRead = 0;
  /** The vertex file's rows, by the number of their id. */
  readonly recordVertices: number[] = [];
  readonly records: VertexRecord[] = [];
  private interner = new IdInterner();
  private readonly batches: BatchQueue;
  private readonly buffer = new ListBuffer();
  private readonly sorter = new EdgeSorter();

  constructor(
    private readonly input: Pick<GraphInput, 'undirected' | 'minWeight'>,
    pool: PagePool,
    readonly advance: (bytes: number) => void,
  ) {
    this.batches = new BatchQueue(pool);
  }

  edges(count: number, src: IdBatch, dst: IdBatch, attrs?: Column): void {
    const { minWeight } = this.input;
    this.rowsRead += count;
    let list = partOf({ ...this.buffer.ends(count), attrs }, 0, count);
    this.interner.intern(src, list.neighbors);
    this.interner.intern(dst, list.rows);
    if (minWeight !== undefined)
      list = this.sorter.where(list, (edge) => (attrs![edge] as number) >= minWeight);
    this.batches.push(list);
  }

  vertices(count: number, ids: IdBatch, records?: (VertexRecord | undefined)[]): void {
    const vertices = this.buffer.ends(count).rows;
    this.interner.intern(ids, vertices);
    records?.slice(0, count).forEach((record, row) => {
      if (record === undefined) return;
      this.recordVertices.push(vertices[row]);
      this.records.push(record);
    });
  }

  /** Numbers ids that a job made, for `addEdges`. */
  indicesOf(ids: Column): Uint32Array {
    const indices = new Uint32Array(ids.length);
    this.interner.intern(ids, indices);
    return indices;
  }

  addEdges(list: EdgeList): void {
    this.batches.push(list);
  }

  /** No more rows may follow. Counting degrees only now, with the cache to itself, takes a third of the time. */
  takeIds(): IdDegrees {
    const ids = this.interner.ids();
    this.interner = new IdInterner();
    const inDegrees = new Uint32Array(ids.length);
    if (this.input.undirected) {
      this.batches.forEach((list) => countEnds(inDegrees, list));
      return { ids, inDegrees, outDegrees: inDegrees };
    }
    const outDegrees = new Uint32Array(ids.length);
    this.batches.forEach(({ rows, neighbors }) => {
      countInto(inDegrees, rows);
      countInto(outDegrees, neighbors);
    });
    return { ids, inDegrees, outDegrees };
  }

  /** Hands the edges over as they were read, with the job's vertex numbers. */
  *takeEdges(numbers: Uint32Array): Generator<EdgeList> {
    for (const list of this.batches.takeAll()) {
      lookUpAll(list.rows, numbers);
      lookUpAll(list.neighbors, numbers);
      yield list;
    }
  }
}

/** An undirected loop is one edge. */
function countEnds(degrees: Uint32Array, { rows, neighbors }: EdgeList): void {
  for (let edge = 0; edge < rows.length; edge++) {
    degrees[rows[edge]]++;
    degrees[neighbors[edge]] += Number(rows[edge] !== neighbors[edge]);
  }
}
