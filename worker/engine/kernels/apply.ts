import type { VertexContext } from '../../../shared/api/pregel';
import type { Column } from '../../../shared/values/column';
import type { Reader, Values } from '../../storage/values';
import type { PostFrame } from './post';
import type { ValueTools } from './value-tools';

export interface ApplyFrame {
  /** By slot. */
  readonly ids: Column;
  /** By slot. Absent until the first value shows their shape. */
  values: Values | undefined;
  readonly vprog: (id: never, attr: unknown, message: unknown, context: VertexContext) => unknown;
  /** What `vprog` returns may hold a captured object. */
  readonly sharesCaptured: boolean;
  readonly mailbox: Pick<PostFrame, 'sharesCaptured'>;
  readonly context: VertexContext & { vertex: number };
  noteUndefined(vertex: number): void;
}

/** Runs `vprog`. When that throws, `context.vertex` says where. */
export function applyKernel({ copy, same, ownMembers, ownValue, idAt, setValue, valuesFor }: ValueTools) {
  /** Stores the vertices' new values in the frame, lists those that differ in `changed`, and returns their count. */
  return function apply(
    frame: ApplyFrame,
    vertices: Uint32Array,
    readValue: Reader,
    readMessage: Reader,
    changed: Uint32Array,
  ): number {
    const { ids, vprog, context, mailbox, sharesCaptured } = frame;
    let count = 0;
    for (let i = 0; i < vertices.length; i++) {
      const vertex = (context.vertex = vertices[i]);
      const before = readValue(vertex);
      const merged = readMessage(vertex);
      const attr = typeof before === 'object' ? copy(before) : before;
      const message = typeof merged === 'object' && mailbox.sharesCaptured ? ownMembers(merged) : merged;
      const after = vprog(idAt(ids, vertex) as never, attr, message, context);
      if (after === undefined) frame.noteUndefined(vertex);
      const values = (frame.values ??= valuesFor(after, ids.length));
      if (typeof after === 'number' && ArrayBuffer.isView(values)) values[vertex] = after;
      else frame.values = setValue(values, vertex, sharesCaptured ? ownValue(after, attr, message) : after);
      if (typeof after === 'object' ? !same(before, after) : !Object.is(before, after))
        changed[count++] = vertex;
    }
    return count;
  };
}
