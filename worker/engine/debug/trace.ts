import { plainInteger, type VertexId } from '../../../shared/ids';
import type { TraceStep } from '../../../shared/rpc/generated/superstep/v1/TraceStep';
import { asId, type VertexIndex } from '../../storage/vertices';
import type { AnyVertex } from '../kernels/compute';
import type { AnyEdge, Observer } from './observer';
import { show } from './show';

/** For each thread. */
const STEPS_PER_SUPERSTEP = 10_000;
const STEPS_PER_JOB = 100_000;
const STEPS_PER_MESSAGE = 1000;

/** Records what the callbacks do. */
export class Tracer {
  private followed?: Set<unknown>;
  private steps: TraceStep[] = [];
  private dropped = 0;
  private room = STEPS_PER_JOB;

  constructor(private readonly vertices: string[]) {}

  /** Call it before any run. The graph may spell an id otherwise than the user did. */
  findVertices(index: VertexIndex): void {
    if (this.vertices.length > 0)
      this.followed = new Set(this.vertices.flatMap((id) => [id, plainInteger(id), asId(id, index)]));
  }

  observer(): Observer {
    return {
      vprog: (vprog) => (id, attr, message, context) => {
        const step = this.follows(id) && this.record(() => change('vprog', id, attr, message));
        return finished(step, vprog(id, attr, message, context));
      },
      merge: (merge) => (a, b, vertex) => {
        const step = this.follows(vertex) && this.record(() => change('merge', vertex, a, b));
        return finished(step, merge(a, b, vertex));
      },
      sendMsg: (sendMsg) => (edge) => this.traceEdge(edge, sendMsg),
      compute: (compute) => (vertex, messages, context) => {
        const step =
          this.follows(vertex.id) && this.record(() => change('vprog', vertex.id, vertex.value, messages));
        compute(this.tracedVertex(vertex), messages, context);
        finished(step, vertex.value);
      },
    };
  }

  /** The steps since the last call, in pieces that each fit a gRPC message. */
  takePieces(): { steps: TraceStep[]; dropped: number }[] {
    const pieces = [];
    // Once the job's allowance is spent, one last piece says so.
    while (this.steps.length > 0 || (this.dropped > 0 && this.room === 0)) {
      const steps = this.steps.splice(0, STEPS_PER_MESSAGE);
      pieces.push({ steps, dropped: this.steps.length === 0 ? this.dropped : 0 });
      if (this.steps.length > 0) continue;
      this.dropped = 0;
      if (this.room === 0) this.room = -1;
    }
    return pieces;
  }

  private traceEdge(edge: AnyEdge, sendMsg: (edge: AnyEdge) => unknown): unknown {
    const { srcId, dstId } = edge;
    if (!this.follows(srcId) && !this.follows(dstId)) return sendMsg(edge);
    this.record(() => ({ kind: 'edge', src: String(srcId), dst: String(dstId), before: showAttr(edge) }));
    const sendTo = (id: VertexId, send: (message: unknown) => void) => (message: unknown) => {
      this.recordSend(id, srcId, dstId, message);
      send(message);
    };
    const overrides = {
      sendToSrc: sendTo(srcId, (message) => edge.sendToSrc(message)),
      sendToDst: sendTo(dstId, (message) => edge.sendToDst(message)),
    };
    const returned = sendMsg(overriding(edge, overrides));
    if (!(Symbol.iterator in Object(returned))) return returned;
    const pairs = [...(returned as Iterable<[VertexId, unknown]>)];
    for (const pair of pairs) if (Array.isArray(pair)) this.recordSend(pair[0], srcId, dstId, pair[1]);
    return pairs;
  }

  private tracedVertex(vertex: AnyVertex): AnyVertex {
    return overriding(vertex, {
      sendTo: (id, message) => {
        this.recordSend(id, vertex.id, id, message);
        vertex.sendTo(id, message);
      },
      sendToNeighbors: (message) => {
        for (const { dstId } of vertex.outEdges) this.recordSend(dstId, vertex.id, dstId, message);
        vertex.sendToNeighbors(message);
      },
    });
  }

  private recordSend(vertex: VertexId, src: VertexId, dst: VertexId, message: unknown): void {
    if (!this.follows(src) && !this.follows(dst)) return;
    this.record(() => ({
      kind: 'send',
      vertex: String(vertex),
      src: String(src),
      dst: String(dst),
      message: show(message),
    }));
  }

  private follows(id: unknown): boolean {
    return this.followed?.has(id) ?? true;
  }

  private record(describe: () => TraceStep): TraceStep | false {
    if (this.room <= 0 || this.steps.length === STEPS_PER_SUPERSTEP) {
      this.dropped++;
      return false;
    }
    this.room--;
    return (this.steps[this.steps.length] = describe());
  }
}

/** Described before the callback runs, because that may change its arguments in place. */
function change(kind: string, vertex: unknown, before: unknown, message: unknown): TraceStep {
  return { kind, vertex: String(vertex), before: show(before), message: show(message) };
}

function finished(step: TraceStep | false, after: unknown): unknown {
  if (step) step.after = show(after);
  return after;
}

/** An empty weight is an error only if the job itself reads it. */
function showAttr(edge: AnyEdge): string {
  try {
    return show(edge.attr);
  } catch {
    return show(null);
  }
}

function overriding<Target extends object>(target: Target, overrides: Partial<Target>): Target {
  return new Proxy(target, {
    get: (_, name) => overrides[name as keyof Target] ?? target[name as keyof Target],
  });
}
