import type { ComputeVertex, SuperstepContext } from '../../../shared/api/pregel';
import type { VertexId } from '../../../shared/ids';
import type { Column } from '../../../shared/values/column';
import type { PostFrame, PostKernel } from './post';
import type { ValueTools } from './value-tools';

export type AnyVertex = ComputeVertex<unknown, unknown, unknown>;

/** Rows are sources here, and each lies with its owner. */
export interface ComputeFrame {
  readonly mailbox: PostFrame;
  readonly offsets: Uint32Array;
  readonly columns: Uint32Array;
  readonly ids: Column;
  values: Column;
  readonly compute: (vertex: AnyVertex, messages: unknown[], context: SuperstepContext) => void;
  readonly context: SuperstepContext & { vertex: number };
  /** Has room for every vertex. */
  readonly awake: Uint32Array;
  outEdges(first: number, end: number): AnyVertex['outEdges'];
  sendTo(id: VertexId, message: unknown): void;
}

/** Runs `compute`. When that throws, `context.vertex` says where. */
export function computeKernel(
  listing: boolean,
  { detach, send }: PostKernel,
  { copy, boxed, idAt }: ValueTools,
) {
  /** One object serves all vertices. Its methods are closures, so that they survive destructuring. */
  class Vertex implements AnyVertex {
    id: VertexId = 0;
    value: unknown;
    first = 0;
    outDegree = 0;
    halted = false;
    listed: AnyVertex['outEdges'] | undefined;

    constructor(readonly frame: ComputeFrame) {}

    get outEdges(): AnyVertex['outEdges'] {
      return (this.listed ??= this.frame.outEdges(this.first, this.first + this.outDegree));
    }

    sendTo = (id: VertexId, message: unknown): void => this.frame.sendTo(id, detach(message));

    sendToNeighbors = (message: unknown): void => {
      const { mailbox, columns } = this.frame;
      const end = this.first + this.outDegree;
      for (let edge = this.first; edge < end; edge++) send(mailbox, columns[edge], message);
    };

    voteToHalt = (): void => {
      this.halted = true;
    };
  }

  /** `messages[i]` is for `receivers[i]`, and those are among `vertices`. Returns the vertices left awake. */
  return function computeAll(
    frame: ComputeFrame,
    vertices: Uint32Array,
    receivers: Uint32Array,
    messages: Column,
  ): Uint32Array {
    const { ids, offsets, compute, context, awake } = frame;
    const view = new Vertex(frame);
    let count = 0;
    for (let i = 0, next = 0; i < vertices.length; i++) {
      const vertex = (context.vertex = vertices[i]);
      let inbox: unknown[] = [];
      if (next < receivers.length && receivers[next] === vertex) {
        inbox = listing ? (messages[next++] as unknown[]) : [messages[next++]];
      }
      const hasRow = vertex < offsets.length - 1;
      view.id = idAt(ids, vertex);
      view.value = copy(frame.values[vertex]);
      view.first = hasRow ? offsets[vertex] : 0;
      view.outDegree = hasRow ? offsets[vertex + 1] - offsets[vertex] : 0;
      view.halted = false;
      view.listed = undefined;
      compute(view, inbox, context);
      if (typeof view.value !== 'number') frame.values = boxed(frame.values);
      frame.values[vertex] = view.value;
      if (!view.halted) awake[count++] = vertex;
    }
    return awake.slice(0, count);
  };
}
