import type { VertexId } from '../../shared/ids';
import { idAt } from '../../shared/values/column';
import { readerOf, ValuesBuilder, type Reader } from '../storage/values';
import type { IndexedPartition } from '../engine/partition/indexed';
import { includes, type Vertices } from '../storage/vertices';
import { blame, onVertex } from '../engine/blame';

/** Calls `visit` for each vertex of the set. `operator` is blamed if it throws. */
export function forEachVertex(
  { index }: IndexedPartition,
  vertices: Vertices,
  operator: string,
  visit: (id: VertexId, value: unknown, vertex: number) => void,
): void {
  const { length } = vertices.values;
  const read = readerOf(vertices.values);
  let vertex = 0;
  try {
    for (; vertex < length; vertex++) {
      if (includes(vertices, vertex)) visit(idAt(index.ids, vertex), read(vertex), vertex);
    }
  } catch (error) {
    throw blame(error, operator, onVertex(index.ids[vertex]));
  }
}

export function mapVertices(
  partition: IndexedPartition,
  vertices: Vertices,
  operator: string,
  map: (id: VertexId, value: unknown, vertex: number) => unknown,
): Vertices {
  const values = new ValuesBuilder(vertices.values.length);
  forEachVertex(partition, vertices, operator, (id, value, vertex) => {
    values.set(vertex, map(id, value, vertex));
  });
  return { values: values.build(), present: vertices.present };
}

export function filterVertices(
  partition: IndexedPartition,
  vertices: Vertices,
  operator: string,
  keep: (id: VertexId, value: unknown, vertex: number) => unknown,
): Vertices {
  const present = new Uint8Array(vertices.values.length);
  forEachVertex(partition, vertices, operator, (id, value, vertex) => {
    if (keep(id, value, vertex)) present[vertex] = 1;
  });
  return { values: vertices.values, present };
}

/** The vertices that `other` has too, with their own values. */
export function intersectVertices(vertices: Vertices, { present: theirs }: Vertices): Vertices {
  const { values, present } = vertices;
  return {
    values,
    present: present && theirs ? present.map((flag, i) => flag & theirs[i]) : (present ?? theirs),
  };
}

/** Reads the set's value for a vertex, or `undefined` if it lacks the vertex. */
export function valuesIn(vertices: Vertices): Reader {
  const read = readerOf(vertices.values);
  return (vertex) => (includes(vertices, vertex) ? read(vertex) : undefined);
}

/** Leaves out the vertices whose total is 0. */
export function degreeSet(...degrees: Uint32Array[]): Vertices {
  const values = new Float64Array(degrees[0].length);
  const present = new Uint8Array(values.length);
  for (const counts of degrees) for (let i = 0; i < counts.length; i++) values[i] += counts[i];
  for (let i = 0; i < values.length; i++) present[i] = values[i] > 0 ? 1 : 0;
  return { values, present };
}
