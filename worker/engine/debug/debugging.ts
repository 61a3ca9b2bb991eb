import type { JobSpec__Output } from '../../../shared/rpc/generated/superstep/v1/JobSpec';
import { lacksReturn } from '../../compiler/signature';
import type { VertexIndex } from '../../storage/vertices';
import type { Master } from '../master';
import { checker, type Warn } from './check';
import type { Callbacks, Observer } from './observer';
import { Tracer } from './trace';

/** `--trace` and `--check`, and warnings about callbacks. */
export class Debugging {
  /** The callbacks may be a user's, and so may break the rules. */
  readonly runsJobFile: boolean;
  private readonly tracer?: Tracer;
  private readonly checking: boolean;
  private readonly warned = new Set<string>();

  constructor(
    { trace, traceVertices, check, algorithm }: JobSpec__Output,
    private readonly master: Master,
  ) {
    if (trace || traceVertices.length > 0) this.tracer = new Tracer(traceVertices);
    this.checking = check;
    this.runsJobFile = !algorithm;
  }

  get isTracing(): boolean {
    return this.tracer !== undefined;
  }

  findTracedVertices(index: VertexIndex): void {
    this.tracer?.findVertices(index);
  }

  /** Wraps the callbacks, if anyone watches. Only runs of supersteps are traced. */
  observe<Given extends Callbacks>(
    callbacks: Given,
    inSupersteps: boolean,
  ): Given & { observed: boolean; warn?: Warn } {
    const warn: Warn | undefined = this.checking
      ? (mistake, text) => this.warnOnce(mistake, text)
      : undefined;
    const observers: Observer[] = [];
    if (warn) observers.push(checker(warn));
    if (this.tracer && inSupersteps) observers.push(this.tracer.observer());
    if (observers.length === 0) return { ...callbacks, observed: false };

    const { merge } = callbacks;
    // Observers are told the vertex too, which would spoil a merge such as Math.min.
    const start: Callbacks = { ...callbacks, merge: merge && ((a, b) => merge(a, b)) };
    return { ...(observers.reduce(wrapped, start) as Given), observed: true, warn };
  }

  /** For a callback that is called for its result. `name` says which one it is. */
  warnIfNoReturn(name: string, callback: unknown): void {
    if (!this.runsJobFile || !lacksReturn(callback)) return;
    this.warnOnce(
      `no return in ${name}`,
      `${name} has no \`return\`, so it gives undefined: return the result, even after changing an argument in place`,
    );
  }

  endSuperstep(run: number, superstep: number): void {
    for (const piece of this.tracer?.takePieces() ?? [])
      this.master.send({ trace: { run, superstep, ...piece } });
  }

  warnOnce(mistake: string, text: string): void {
    if (!this.warned.has(mistake)) this.master.note('warning', text, mistake);
    this.warned.add(mistake);
  }
}

function wrapped(callbacks: Callbacks, observer: Observer): Callbacks {
  const { vprog, compute, sendMsg, merge } = callbacks;
  return {
    vprog: vprog && (observer.vprog?.(vprog) ?? vprog),
    compute: compute && (observer.compute?.(compute) ?? compute),
    sendMsg: sendMsg && (observer.sendMsg?.(sendMsg) ?? sendMsg),
    merge: merge && (observer.merge?.(merge) ?? merge),
  };
}
