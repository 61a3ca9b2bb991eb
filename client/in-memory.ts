import { inspect } from 'node:util';
import { InputError } from '../shared/errors';
import { toJson } from '../shared/values/json';
import type { InputEdge, InputVertex } from './api';
import { MESSAGE_BYTES, type UploadSource } from './upload';

export type Rows<Row> = Iterable<Row> | AsyncIterable<Row>;

/** Turns a graph in memory into JSON Lines files, so that it takes the same path as any other input. */
export class InMemoryGraph {
  /** Known once the files have been read. `'1'` must come back as `'1'`, not as 1. */
  hasStringIds = false;
  hasNoVertices = false;

  edgeFile(edges: Rows<InputEdge>): UploadSource {
    let weighted: boolean | undefined;
    return jsonLines('edges', edges, (edge, place) => {
      if (typeof edge !== 'object' || edge === null) {
        throw new InputError(`${place} is ${inspect(edge)}, not [src, dst] or [src, dst, weight]`);
      }
      const [src, dst, weight] = 'length' in edge ? edge : [edge.src, edge.dst, edge.weight];
      const ends = `"src":${this.idJson(src, place)},"dst":${this.idJson(dst, place)}`;
      weighted ??= weight !== undefined;
      if (weighted !== (weight !== undefined)) {
        throw new InputError(`${place} has ${weighted ? 'no' : 'a'} weight, unlike the edges before it`);
      }
      if (!weighted) return `{${ends}}`;
      if (typeof weight !== 'number' || Number.isNaN(weight)) {
        throw new InputError(`${place} has the weight ${inspect(weight)}, which is not a number`);
      }
      return `{${ends},"weight":${toJson(weight)}}`;
    });
  }

  vertexFile(vertices: Rows<InputVertex>): UploadSource {
    this.hasNoVertices = true;
    return jsonLines('vertices', vertices, (vertex, place) => {
      this.hasNoVertices = false;
      const { id, ...fields } = typeof vertex === 'object' && vertex !== null ? vertex : { id: vertex };
      const record = toJson(fields);
      return `{"id":${this.idJson(id, place)}${record === '{}' ? '}' : `,${record.slice(1)}`}`;
    });
  }

  private idJson(id: unknown, place: string): string {
    if (Number.isSafeInteger(id)) return String(id);
    if (typeof id === 'bigint') return `"${id}"`;
    if (typeof id !== 'string' || id === '') {
      throw new InputError(`${place} has the id ${inspect(id)}: use a safe integer, a bigint or some text`);
    }
    this.hasStringIds = true;
    return JSON.stringify(id);
  }
}

function jsonLines<Row>(
  name: string,
  rows: Rows<Row>,
  lineOf: (row: Row, place: string) => string,
): UploadSource {
  async function* read(): AsyncGenerator<Uint8Array> {
    let text = '';
    let index = 0;
    for await (const row of rows) {
      text += `${lineOf(row, `${name}[${index++}]`)}\n`;
      if (text.length < MESSAGE_BYTES) continue;
      yield Buffer.from(text);
      text = '';
    }
    yield Buffer.from(text);
  }
  return { name: `${name}.jsonl`, read, repeatable: Array.isArray(rows) };
}
