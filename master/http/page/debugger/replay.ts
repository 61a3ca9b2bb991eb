import type { Payload, TracedSuperstep } from '../job/history';

export type Step = Payload<'trace'>['steps'][number];

export interface Edge {
  src: string;
  dst: string;
  /** The attrs of the parallel edges between these ends, which a trace cannot tell apart. */
  attrs: string[];
}

export interface Graph {
  vertices: string[];
  edges: Edge[];
  /** Some value is a record or a map, whose label takes several lines. */
  hasRecords: boolean;
}

/** One call of sendMsg. Without `attr`, it is what a vertex's `compute` sent to another. */
export interface Sending {
  src: string;
  dst: string;
  attr?: string;
  sent: Step[];
}

/** One superstep, with the steps of all workers in id order. */
export interface Moment {
  vprogs: Step[];
  sendings: Sending[];
  merges: Step[];
  /** Steps that the trace left out, in this superstep and the earlier ones. */
  dropped: number;
  /** Each vertex's value once this superstep's vprogs have run, where the trace tells it. */
  values: Map<string, string>;
}

export const edgeKey = ({ src, dst }: { src: string; dst: string }): string => JSON.stringify([src, dst]);

const compareIds = new Intl.Collator('en', { numeric: true }).compare;
const byVertex = (a: Step, b: Step) => compareIds(a.vertex, b.vertex);
const byEdge = (a: Edge | Sending, b: Edge | Sending) => compareIds(a.src, b.src) || compareIds(a.dst, b.dst);

const stepsOf = ({ traces }: TracedSuperstep): Step[] => traces.flatMap(({ steps }) => steps);

/** All that the supersteps of one Pregel run touched. In a full trace, superstep 0 touches the whole graph. */
export function graphOf(run: TracedSuperstep[]): Graph {
  const vertices = new Set<string>();
  const edges = new Map<string, Edge>();
  for (const superstep of run) {
    const firstSeenNow = new Set<string>();
    for (const step of stepsOf(superstep)) {
      if (step.kind === 'vprog') vertices.add(step.vertex);
      if (step.kind !== 'edge' && step.kind !== 'send') continue;
      const key = edgeKey(step);
      if (!edges.has(key)) {
        edges.set(key, { src: step.src, dst: step.dst, attrs: [] });
        vertices.add(step.src).add(step.dst);
        firstSeenNow.add(key);
      }
      if (step.kind === 'edge' && firstSeenNow.has(key)) edges.get(key)!.attrs.push(step.before);
    }
  }
  const hasRecords = run
    .flatMap(stepsOf)
    .some(({ after, message }) => after.startsWith('{') || message.startsWith('{'));
  return { hasRecords, vertices: [...vertices].sort(compareIds), edges: [...edges.values()].sort(byEdge) };
}

/** The last of these supersteps, which run from the start of one Pregel run. */
export function momentAfter(supersteps: TracedSuperstep[]): Moment {
  const values = new Map<string, string>();
  for (const superstep of supersteps) {
    for (const step of stepsOf(superstep))
      if (step.kind === 'vprog' && step.after !== '') values.set(step.vertex, step.after);
  }
  const last = supersteps.at(-1)!;
  const ofKind = (kind: string) => stepsOf(last).filter((step) => step.kind === kind);
  return {
    vprogs: ofKind('vprog').sort(byVertex),
    sendings: sendingsOf(stepsOf(last)).sort(byEdge),
    merges: ofKind('merge').sort(byVertex),
    dropped: supersteps.flatMap(({ traces }) => traces).reduce((sum, { dropped }) => sum + dropped, 0),
    values,
  };
}

/** A worker reports each message right after the edge that it was sent on. */
function sendingsOf(steps: Step[]): Sending[] {
  const sendings: Sending[] = [];
  for (const step of steps) {
    const { kind, src, dst } = step;
    if (kind === 'edge') sendings.push({ src, dst, attr: step.before, sent: [] });
    if (kind !== 'send') continue;
    const last = sendings.at(-1);
    if (last?.src === src && last.dst === dst) last.sent.push(step);
    else sendings.push({ src, dst, sent: [step] });
  }
  return sendings;
}
