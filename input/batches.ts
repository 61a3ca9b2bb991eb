import type { VertexRecord } from '../shared/api/job';
import { plainInteger, type VertexId } from '../shared/ids';
import type { Slice } from './graph-file';
import type { GraphSink, IdBatch } from './graph-input';

export const BATCH_ROWS = 1 << 14;

/** Gathers single rows into batches for a sink. A number given as an id must be a safe integer. */
export class RowBatcher {
  private src: VertexId[] = [];
  private dst: VertexId[] = [];
  private attrs: unknown[] = [];
  private ids: VertexId[] = [];
  private records: VertexRecord[] = [];

  constructor(private readonly sink: GraphSink) {}

  /** Either all edges of a file have an attr, or none has. */
  edge(src: VertexId, dst: VertexId, attr?: number | VertexRecord): void {
    this.src.push(src);
    this.dst.push(dst);
    if (attr !== undefined) this.attrs.push(attr);
    if (this.src.length === BATCH_ROWS) this.flush();
  }

  /** Either all vertices of a file have a record, or none has. */
  vertex(id: VertexId, record?: VertexRecord): void {
    this.ids.push(id);
    if (record) this.records.push(record);
    if (this.ids.length === BATCH_ROWS) this.flush();
  }

  flush(): void {
    const { src, dst, attrs, ids, records } = this;
    [this.src, this.dst, this.attrs, this.ids, this.records] = [[], [], [], [], []];
    if (ids.length > 0)
      this.sink.vertices(ids.length, idBatch(ids), records.length > 0 ? records : undefined);
    if (src.length === 0) return;
    const column = typeof attrs[0] === 'number' ? new Float64Array(attrs as number[]) : attrs;
    this.sink.edges(src.length, idBatch(src), idBatch(dst), attrs.length > 0 ? column : undefined);
  }
}

function idBatch(ids: VertexId[]): IdBatch {
  const numbers = new Float64Array(ids.length);
  for (let i = 0; i < ids.length; i++) {
    const id = ids[i];
    const value = typeof id === 'number' ? id : plainInteger(id);
    if (value === undefined) return textIds(ids.map(String));
    numbers[i] = value;
  }
  return numbers;
}

function textIds(ids: string[]): IdBatch {
  const joined = ids.join('');
  const bytes = Buffer.from(joined);
  const isAscii = bytes.length === joined.length;
  const bounds = new Uint32Array(ids.length + 1);
  ids.forEach((id, i) => (bounds[i + 1] = bounds[i] + (isAscii ? id.length : Buffer.byteLength(id))));
  return { bytes, starts: bounds.subarray(0, -1), ends: bounds.subarray(1) };
}

/** Declares a slice's share of the vertices 1 to `count`. */
export function declareVertices(count: number, slice: Slice, sink: GraphSink): void {
  const end = Math.floor(count * slice.to);
  for (let done = Math.floor(count * slice.from); done < end; done += BATCH_ROWS) {
    const ids = new Float64Array(Math.min(BATCH_ROWS, end - done));
    for (let i = 0; i < ids.length; i++) ids[i] = done + i + 1;
    sink.vertices(ids.length, ids);
  }
}
