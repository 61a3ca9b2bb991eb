import type { GraphInput, GraphSink, IdBatch } from '../../../input/graph-input';
import type { VertexRecord } from '../../../shared/api/job';
import type { Column } from '../../../shared/values/column';
import type { EdgeList } from '../../storage/edges';
import { countInto } from '../../storage/index-set';
import { BatchQueue, ListBuffer } from '../partition/edge-queue';
import { EdgeSorter, partOf } from '../partition/edge-sort';
import type { PagePool } from '../partition/spool';
import { IdInterner } from './id-interner';
import { lookUpAll } from './look-up';
import type { IdDegrees } from './numbering';

/** What one partition read of the input, with ids numbered in the order it met them. */
export class Share implements GraphSink {
  rowsRead = 0;
  /** The vertex file's rows, by the number of their id. */
  readonly recordVertices: number[] = [];
  readonly records: VertexRecord[] = [];
  private interner = new IdInterner();
  private inDegrees: Uint32Array = new Uint32Array(0);
  private outDegrees: Uint32Array = new Uint32Array(0);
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
    const { undirected, minWeight } = this.input;
    this.rowsRead += count;
    let list = partOf({ ...this.buffer.ends(count), attrs }, 0, count);
    this.interner.intern(src, list.neighbors);
    this.interner.intern(dst, list.rows);
    if (minWeight !== undefined)
      list = this.sorter.where(list, (edge) => (attrs![edge] as number) >= minWeight);
    this.batches.push(list);

    this.makeRoomForDegrees();
    if (undirected) countEnds(this.inDegrees, list);
    else {
      countInto(this.inDegrees, list.rows);
      countInto(this.outDegrees, list.neighbors);
    }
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

  /** No more rows may follow. */
  takeIds(): IdDegrees {
    this.makeRoomForDegrees();
    const { ids } = this.interner;
    const inDegrees = this.inDegrees.subarray(0, ids.length);
    const outDegrees = this.input.undirected ? inDegrees : this.outDegrees.subarray(0, ids.length);
    this.interner = new IdInterner();
    this.inDegrees = this.outDegrees = new Uint32Array(0);
    return { ids: ids.build(), inDegrees, outDegrees };
  }

  /** Hands the edges over as they were read, with the job's vertex numbers. */
  *takeEdges(numbers: Uint32Array): Generator<EdgeList> {
    for (const list of this.batches.takeAll()) {
      lookUpAll(list.rows, numbers);
      lookUpAll(list.neighbors, numbers);
      yield list;
    }
  }

  private makeRoomForDegrees(): void {
    const { length } = this.interner.ids;
    if (length <= this.inDegrees.length) return;
    [this.inDegrees, this.outDegrees] = [this.inDegrees, this.outDegrees].map((degrees) => {
      const larger = new Uint32Array(length * 4);
      larger.set(degrees);
      return larger;
    });
  }
}

/** An undirected loop is one edge. */
function countEnds(degrees: Uint32Array, { rows, neighbors }: EdgeList): void {
  for (let edge = 0; edge < rows.length; edge++) {
    degrees[rows[edge]]++;
    degrees[neighbors[edge]] += Number(rows[edge] !== neighbors[edge]);
  }
}
