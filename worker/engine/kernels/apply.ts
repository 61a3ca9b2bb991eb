import type { VertexContext } from '../../../shared/api/pregel';
import type { Column } from '../../../shared/values/column';
import type { ValueTools } from './value-tools';

export interface ApplyFrame {
  readonly ids: Column;
  values: Column;
  readonly vprog: (id: never, attr: unknown, message: unknown, context: VertexContext) => unknown;
  readonly context: VertexContext & { vertex: number };
  /** Has room for every vertex. */
  readonly changed: Uint32Array;
}

/** Runs `vprog`. When that throws, `context.vertex` says where. */
export function applyKernel({ copy, same, boxed, idAt }: ValueTools) {
  /** Stores the vertices' new values in `frame.values`, and returns those that differ from `earlier`. */
  return function apply(
    frame: ApplyFrame,
    vertices: Uint32Array,
    earlier: Column,
    messages: Column,
  ): Uint32Array {
    const { ids, vprog, context, changed } = frame;
    let count = 0;
    for (let i = 0; i < vertices.length; i++) {
      const vertex = (context.vertex = vertices[i]);
      const before = earlier[vertex];
      const attr = typeof before === 'object' ? copy(before) : before;
      const after = vprog(idAt(ids, vertex) as never, attr, messages[vertex], context);
      if (typeof after !== 'number') frame.values = boxed(frame.values);
      frame.values[vertex] = after;
      if (typeof after === 'object' ? !same(before, after) : !Object.is(before, after))
        changed[count++] = vertex;
    }
    return changed.subarray(0, count);
  };
}
