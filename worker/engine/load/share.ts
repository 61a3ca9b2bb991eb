import type { VertexRecord } from '../../../shared/api/job';
import { concatenated, gather, type Column } from '../../../shared/values/column';
import type { GraphSink, IdBatch } from '../../../input/graph-input';
import { LIST_EDGES, type EdgeList } from '../../storage/edges';
import { countInto, flagged, pick } from '../../storage/index-set';
import { IdInterner } from './id-interner';
import type { IdDegrees } from './numbering';

/** What one partition read of the input, with ids numbered in the order it met them. */
export class Share implements GraphSink {
  rowsRead = 0;
  /** The vertex file's rows, by the number of their id. */
  readonly recordVertices: number[] = [];
  readonly records: VertexRecord[] = [];
  private interner = new IdInterner();
  private readonly lists: EdgeList[] = [];

  constructor(
    private readonly undirected: boolean,
    readonly advance: (bytes: number) => void,
  ) {}

  edges(count: number, src: IdBatch, dst: IdBatch, attrs?: Column): void {
    this.rowsRead += count;
    const list = {
      columns: this.interner.intern(src, count),
      rows: this.interner.intern(dst, count),
      attrs: attrs?.slice(0, count),
    };
    this.lists.push(list);
    if (this.undirected) this.lists.push(reversedWithoutLoops(list));
  }

  vertices(count: number, ids: IdBatch, records?: (VertexRecord | undefined)[]): void {
    this.interner.intern(ids, count).forEach((vertex, row) => {
      const record = records?.[row];
      if (record === undefined) return;
      this.recordVertices.push(vertex);
      this.records.push(record);
    });
  }

  /** No more rows may follow. */
  takeIds(): IdDegrees {
    const ids = this.interner.table.ids.build();
    this.interner = new IdInterner();
    const inDegrees = new Uint32Array(ids.length);
    const outDegrees = new Uint32Array(ids.length);
    for (const { rows } of this.lists) countInto(inDegrees, rows);
    for (const { columns } of this.lists) countInto(outDegrees, columns);
    return { ids, inDegrees, outDegrees };
  }

  /** Hands the edges over with the job's vertex numbers, letting go of each list as it does. */
  *takeEdges(numbers: Uint32Array): Generator<EdgeList> {
    while (this.lists.length > 0) {
      let count = 0;
      let taken = 0;
      while (taken < this.lists.length && count < LIST_EDGES) count += this.lists[taken++].rows.length;
      yield renumbered(this.lists.splice(0, taken), count, numbers);
    }
  }
}

/** An undirected loop is one edge. */
function reversedWithoutLoops({ rows, columns, attrs }: EdgeList): EdgeList {
  const joinsTwo = new Uint8Array(rows.length);
  for (let edge = 0; edge < rows.length; edge++) joinsTwo[edge] = Number(rows[edge] !== columns[edge]);
  const edges = flagged(joinsTwo);
  return { rows: pick(columns, edges), columns: pick(rows, edges), attrs: attrs && gather(attrs, edges) };
}

function renumbered(lists: EdgeList[], count: number, numbers: Uint32Array): EdgeList {
  const joined: EdgeList = { rows: new Uint32Array(count), columns: new Uint32Array(count) };
  let first = 0;
  for (const { rows, columns } of lists) {
    for (let edge = 0; edge < rows.length; edge++) {
      joined.rows[first + edge] = numbers[rows[edge]];
      joined.columns[first + edge] = numbers[columns[edge]];
    }
    first += rows.length;
  }
  if (lists.some(({ attrs }) => attrs)) {
    joined.attrs = concatenated(
      lists.map(({ rows, attrs }) => attrs ?? new Float64Array(rows.length).fill(1)),
    );
  }
  return joined;
}
