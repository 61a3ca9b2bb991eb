import { inspect } from 'node:util';
import { isTypedArray } from 'node:util/types';
import { InputError } from '../shared/errors';
import { toJson } from '../shared/values/json';
import type { InputEdge, InputVertex } from './api';
import { MESSAGE_BYTES, type UploadSource } from './upload';

const BYTE_ORDER_MARK = '\ufeff';

export type Rows<Row> = Iterable<Row> | AsyncIterable<Row>;

/** Turns a graph in memory into JSON Lines files, so that it takes the same path as any other input. */
export class InMemoryGraph {
  /** Known once the files have been read. `'1'` must come back as `'1'`, not as 1. */
  hasStringIds = false;
  hasNoVertices = false;

  edgeFile(edges: Rows<InputEdge>, edgeRecord = false): UploadSource {
    let weighted: boolean | undefined;
    return jsonLines('edges', edges, (edge, label) => {
      const { src, dst, weight, ...fields } = fieldsOf(edge, label);
      const stranger = edgeRecord ? undefined : Object.keys(fields)[0];
      if (stranger !== undefined) {
        throw new InputError(
          `${label} has the field "${stranger}": an edge is { src, dst, weight? }, and only \`edgeRecord\` keeps further fields`,
        );
      }
      const ends = `"src":${this.idJson(src, label)},"dst":${this.idJson(dst, label)}`;
      if (edgeRecord) return withFields(ends, weight === undefined ? fields : { weight, ...fields });
      weighted ??= weight !== undefined;
      if (weighted !== (weight !== undefined)) {
        throw new InputError(`${label} has ${weighted ? 'no' : 'a'} weight, unlike the edges before it`);
      }
      if (!weighted) return `{${ends}}`;
      if (typeof weight !== 'number' || Number.isNaN(weight)) {
        throw new InputError(`${label} has the weight ${inspect(weight)}, which is not a number`);
      }
      return `{${ends},"weight":${toJson(weight)}}`;
    });
  }

  vertexFile(vertices: Rows<InputVertex>): UploadSource {
    this.hasNoVertices = true;
    return jsonLines('vertices', vertices, (vertex, label) => {
      this.hasNoVertices = false;
      const { id, ...fields } = typeof vertex === 'object' && vertex !== null ? vertex : { id: vertex };
      return withFields(`"id":${this.idJson(id, label)}`, fields);
    });
  }

  private idJson(id: unknown, label: string): string {
    if (Number.isSafeInteger(id)) return String(id);
    if (typeof id === 'bigint') return `"${id}"`;
    if (typeof id !== 'string' || id === '') {
      throw new InputError(`${label} has the id ${inspect(id)}: use a safe integer, a bigint or some text`);
    }
    this.hasStringIds = true;
    return JSON.stringify(id);
  }
}

function fieldsOf(edge: unknown, label: string): Record<string, unknown> {
  if (Array.isArray(edge) || isTypedArray(edge)) {
    if (edge.length === 2 || edge.length === 3) return { src: edge[0], dst: edge[1], weight: edge[2] };
  } else if (typeof edge === 'object' && edge !== null) {
    return edge as Record<string, unknown>;
  }
  throw new InputError(`${label} is ${inspect(edge)}, not [src, dst, weight?] or { src, dst, weight? }`);
}

function withFields(members: string, fields: object): string {
  const record = toJson(fields);
  return record === '{}' ? `{${members}}` : `{${members},${record.slice(1)}`;
}

function jsonLines<Row>(
  name: string,
  rows: Rows<Row>,
  lineOf: (row: Row, label: string) => string,
): UploadSource {
  async function* read(): AsyncGenerator<Uint8Array> {
    // The mark says UTF-8, so the request's `encoding` applies only to the files that come with it.
    let text = BYTE_ORDER_MARK;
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
