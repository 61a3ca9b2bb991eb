import { compileApply, type ApplyLoop, type ApplySpec } from '../compiler/loops/apply';
import { compileScan, type ScanLoop } from '../compiler/loops/scan';
import { describeShape, shapeOf, SlowLoop, type Shape } from '../compiler/loops/shape';
import type { Loop, VertexFact } from '../compiler/loops/vertex-facts';
import { Workspace } from '../compiler/loops/workspace';
import { longestBlock } from '../storage/blocks';
import { degreesOf, type Edges } from '../storage/edges';
import { columnsOf, sameShape, type Unboxed, type Values } from '../storage/values';
import type { Selections } from './active-edges';
import type { Context } from './context';
import type { Messaging } from './edge-scan';
import type { Letters, Mailbox } from './mailbox';

const BAILED_OUT = 'it met a case that only JavaScript can run';

/** How far a compiled `vprog` came. */
export interface Applied {
  values: Values;
  done: number;
  changedCount: number;
}

/**
 * Runs one operator's callbacks on one partition as WebAssembly, where they and their values allow it. What a
 * method leaves undone, its caller does in JavaScript. Both give the same bits, so partitions need not agree.
 */
export class CompiledLoops {
  readonly workspace: Workspace | undefined;
  /** Why JavaScript was needed, so far. */
  readonly reasons = new Set<string>();
  /** By the shapes that they were compiled for. `undefined` where that failed. */
  private readonly loops = new Map<string, Loop | undefined>();
  private readonly attrShape: Shape | undefined;
  private readonly mayCompile: boolean;
  private lastScan?: ScanLoop;

  constructor(
    private readonly edges: Edges,
    private readonly messaging: Messaging,
  ) {
    const { blocks, ids } = edges.topology;
    const [first, ...rest] = edges.attrs?.map(({ shape }) => shape) ?? [];
    this.attrShape = rest.every((attrs) => sameShape(attrs, first)) ? shapeOf(first) : undefined;
    this.workspace = Workspace.open(ids.length, longestBlock(blocks));
    if (!this.workspace)
      this.reasons.add("no WebAssembly memory could hold a partition's vertices: use more partitions");
    if (messaging.observed) this.reasons.add('the job is traced or checked');
    this.mayCompile = !messaging.observed && messaging.merge !== undefined;
  }

  close(): void {
    this.workspace?.close();
  }

  /** Runs `vprog` on the vertices from the first on, and lists those whose value changed in `changed`. */
  apply(
    { vprog, aggregators }: Pick<ApplySpec, 'vprog' | 'aggregators'>,
    context: Context,
    vertices: Uint32Array,
    earlier: Values,
    mailbox: Mailbox,
    changed: Uint32Array,
  ): Applied | undefined {
    const { workspace } = this;
    if (!workspace || vertices.length === 0) return undefined;
    const [values, messages] = [shapeOf(earlier), shapeOf(mailbox.messages)];
    const isFirst = context.superstep === 0;
    const loop = this.loopFor(`apply ${isFirst} ${describeShape(values)} ${describeShape(messages)}`, () =>
      compileApply(workspace, {
        ...{ vprog, aggregators, values, messages, isFirst },
        aggregated: () => context.aggregated,
        idsAreNumbers: this.idsAreNumbers,
      }),
    );
    if (!loop) return undefined;
    const held = values && workspace.hold('values', earlier as Unboxed);
    if (messages) mailbox.messages = workspace.hold('messages', mailbox.messages as Unboxed);
    const progress = applyInWindows(workspace, loop, context, vertices, changed);
    if (progress.done < vertices.length) this.reasons.add(`vprog: ${BAILED_OUT}`);
    return { values: isFirst ? workspace.columns('values', loop.shape) : held!, ...progress };
  }

  /** Runs `sendMsg` into an empty mailbox. Returns the values as they are now held, or `undefined` if it did not. */
  scan(values: Values, selections: Selections, mailbox: Mailbox): Values | undefined {
    const { workspace, edges, messaging } = this;
    this.lastScan = undefined;
    if (!workspace) return undefined;
    const shape = shapeOf(values);
    const loop = this.loopFor(`scan ${describeShape(shape)}`, () =>
      compileScan(workspace, {
        ...messaging.reads,
        sendMsg: messaging.sendMsg,
        mergeMsg: messaging.merge,
        flipped: edges.flipped,
        idsAreNumbers: this.idsAreNumbers,
        values: shape,
        attrs: this.attrShape,
        unweighted: !edges.attrs?.length,
        gaps: edges.missingWeight !== undefined,
      }),
    );
    if (!loop) return undefined;
    const held = shape ? workspace.hold('values', values as Unboxed) : values;
    mailbox.messages = workspace.columns('messages', loop.shape);
    for (const selected of selections()) {
      workspace.window.show(selected, loop.readsAttrs);
      if (loop.functions.scan(selected.rows.rows.length)) continue;
      this.reasons.add(`sendMsg: ${BAILED_OUT}`);
      mailbox.waiting.clear();
      return undefined;
    }
    this.lastScan = loop;
    return held;
  }

  /** Merges other partitions' messages into those of the last scan. Returns how many, from the first on. */
  deliver({ vertices, messages }: Letters, mailbox: Mailbox): number {
    const { lastScan: loop, workspace } = this;
    if (!loop || !workspace || !sameShape(messages, mailbox.messages)) return 0;
    const { window } = workspace;
    for (let first = 0; first < vertices.length; first += window.length) {
      const end = Math.min(first + window.length, vertices.length);
      window.neighbors.set(vertices.subarray(first, end));
      columnsOf(messages as Unboxed).forEach((column, field) =>
        window.attrs[field].set(column.subarray(first, end)),
      );
      const done = first + loop.functions.deliver(end - first);
      if (done === end) continue;
      this.reasons.add(`mergeMsg: ${BAILED_OUT}`);
      this.lastScan = undefined;
      return done;
    }
    return vertices.length;
  }

  private get idsAreNumbers(): boolean {
    return !Array.isArray(this.edges.topology.ids);
  }

  /** Copies in the facts about vertices that a new loop reads, since most loops read none. */
  private supply(workspace: Workspace, facts: ReadonlySet<VertexFact>): void {
    const { layout } = workspace;
    const { ids } = this.edges.topology;
    const degrees = degreesOf(this.edges);
    for (const fact of facts) {
      if (fact === 'ids') workspace.numbers(layout.ids, ids.length).set(ids as Float64Array);
      else workspace.words(layout[fact], degrees[fact].length).set(degrees[fact]);
    }
  }

  /** The loop, with what the callbacks capture read anew, or `undefined` if it cannot be compiled. */
  private loopFor<Kind extends Loop>(key: string, compile: () => Kind): Kind | undefined {
    if (!this.mayCompile) return undefined;
    const known = this.loops.get(key) as Kind | undefined;
    if (known ? known.refresh() : this.loops.has(key)) return known;
    let loop: Kind | undefined;
    try {
      loop = compile();
      this.supply(this.workspace!, loop.facts);
    } catch (error) {
      if (!(error instanceof SlowLoop)) throw error;
      this.reasons.add(error.message);
    }
    this.loops.set(key, loop);
    return loop;
  }
}

function applyInWindows(
  workspace: Workspace,
  loop: ApplyLoop,
  context: Context,
  vertices: Uint32Array,
  changed: Uint32Array,
): Omit<Applied, 'values'> {
  const { layout, window } = workspace;
  const tallies = workspace.numbers(layout.tallies, 2 * loop.aggregators.length).fill(0);
  const changedInWindow = workspace.words(layout.changedCount, 1);
  let done = 0;
  let changedCount = 0;
  for (let end = 0; done === end && end < vertices.length;) {
    end = Math.min(done + window.length, vertices.length);
    window.rows.set(vertices.subarray(done, end));
    done += loop.functions.apply(end - done, context.superstep);
    changed.set(window.ends.subarray(0, changedInWindow[0]), changedCount);
    changedCount += changedInWindow[0];
  }
  loop.aggregators.forEach((name, i) => tallies[2 * i] !== 0 && context.aggregate(name, tallies[2 * i + 1]));
  return { done, changedCount };
}
