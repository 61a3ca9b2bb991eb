import type { ComputeVertex, SuperstepContext } from '../../../shared/api/pregel';
import type { VertexId } from '../../../shared/ids';
import type { Column } from '../../../shared/values/column';
import type { RowIndex } from '../../storage/row-index';
import type { Reader, Values } from '../../storage/values';
import type { Mutations } from '../graphs/mutation';
import type { PostFrame, PostKernel } from './post';
import type { ValueTools } from './value-tools';

export type AnyVertex = ComputeVertex<unknown, unknown, unknown>;

/** Rows are sources here, and each lies with its owner. */
export interface ComputeFrame {
  readonly mailbox: PostFrame;
  readonly rows: RowIndex;
  readonly ids: Column;
  values: Values | undefined;
  /** The last superstep's messages would never be delivered, so it only notes that there were some. */
  last: boolean;
  wouldSend: boolean;
  readonly compute: (vertex: AnyVertex, messages: unknown[], context: SuperstepContext) => void;
  /** The value that `compute` leaves may hold a captured object. */
  readonly sharesCaptured: boolean;
  readonly context: SuperstepContext & { vertex: number };
  /** Has room for every vertex. */
  readonly awake: Uint32Array;
  readonly mutations: Mutations;
  outEdges(vertex: number): AnyVertex['outEdges'];
  sendTo(id: VertexId, message: unknown): void;
}

/** Runs `compute`. When that throws, `context.vertex` says where. */
export function computeKernel(
  listing: boolean,
  { detach, send }: PostKernel,
  { copy, ownMembers, ownValue, idAt, setValue, valuesFor }: ValueTools,
) {
  /** One object serves all vertices. Its methods are closures, so that they survive destructuring. */
  class Vertex implements AnyVertex {
    id: VertexId = 0;
    value: unknown;
    index = 0;
    outDegree = 0;
    halted = false;
    listed: AnyVertex['outEdges'] | undefined;

    constructor(readonly frame: ComputeFrame) {}

    get outEdges(): AnyVertex['outEdges'] {
      return (this.listed ??= this.frame.outEdges(this.index));
    }

    sendTo = (id: VertexId, message: unknown): void => {
      if (this.frame.last) this.frame.wouldSend = true;
      else this.frame.sendTo(id, detach(message));
    };

    sendToNeighbors = (message: unknown): void => {
      const { frame } = this;
      const neighbors = frame.rows.neighborsOf(this.index);
      if (frame.last) frame.wouldSend ||= neighbors.length > 0;
      else for (let i = 0; i < neighbors.length; i++) send(frame.mailbox, neighbors[i], message);
    };

    voteToHalt = (): void => {
      this.halted = true;
    };

    addEdge = (dst: VertexId, ...attr: unknown[]): void =>
      this.frame.mutations.addEdge(this.index, dst, attr.length > 0 ? attr[0] : 1);
    removeEdges = (dst: VertexId): void => this.frame.mutations.removeEdges(this.index, dst);
    addVertex = (id: VertexId, value: unknown): void => this.frame.mutations.addVertex(this.index, id, value);
    remove = (...given: unknown[]): void => {
      if (given.length > 0) throw new Error('remove takes no id: a vertex can remove only itself');
      this.frame.mutations.remove(this.index);
    };
  }

  /** `messages[i]` is for `receivers[i]`, and those are among `vertices`. Returns the vertices left awake. */
  return function computeAll(
    frame: ComputeFrame,
    vertices: Uint32Array,
    readValue: Reader,
    receivers: Uint32Array,
    messages: Column,
  ): Uint32Array {
    const { ids, rows, compute, context, awake } = frame;
    const { offsets } = rows;
    const view = new Vertex(frame);
    let count = 0;
    for (let i = 0, next = 0; i < vertices.length; i++) {
      const vertex = (context.vertex = vertices[i]);
      let inbox: unknown[] = [];
      if (next < receivers.length && receivers[next] === vertex) {
        const message = messages[next++];
        inbox = listing
          ? (message as unknown[])
          : [frame.mailbox.sharesCaptured ? ownMembers(message) : message];
      }
      const given = copy(readValue(vertex));
      view.id = idAt(ids, vertex);
      view.value = given;
      view.index = vertex;
      view.outDegree = offsets[vertex + 1] - offsets[vertex];
      view.halted = false;
      view.listed = undefined;
      compute(view, inbox, context);
      const value = frame.sharesCaptured ? ownValue(view.value, given, given) : view.value;
      frame.values = setValue(frame.values ?? valuesFor(value, awake.length), vertex, value);
      if (!view.halted) awake[count++] = vertex;
    }
    return awake.slice(0, count);
  };
}
