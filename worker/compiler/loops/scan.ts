import { inlineEachReturn, truthy } from '../inline/inline';
import {
  NotCompilable,
  numberOperand,
  UNDEFINED,
  type HostOperand,
  type Operand,
  type Site,
} from '../inline/operand';
import type { Local } from '../wasm/function-builder';
import { f64, i32, type F64, type I32 } from '../wasm/instructions';
import { ModuleBuilder } from '../wasm/module-builder';
import { Post } from './post';
import { asCallback, columnsFor, declareValue, loadValue, operandOf, type Shape } from './shape';
import { VertexFacts, type Loop } from './vertex-facts';
import type { Layout, Workspace } from './workspace';

/** V8 checks for interrupts in each round of a loop, which for a short callback is a third of the work. */
const UNROLLED_EDGES = 4;
const UNROLLED_UP_TO_STATEMENTS = 60;

export interface ScanSpec {
  sendMsg: unknown;
  mergeMsg: unknown;
  /** Rows are sources. */
  flipped: boolean;
  idsAreNumbers: boolean;
  /** Whether the ends' values have been mirrored. */
  src: boolean;
  dst: boolean;
  /** `undefined` where they are boxed. */
  values: Shape | undefined;
  attrs: Shape | undefined;
  /** Every attr is 1, and the window has none. */
  unweighted: boolean;
  /** Some weights were empty, and are NaN. */
  gaps: boolean;
}

/**
 * `scan(rowCount)` runs `sendMsg` on the edges in the window. It returns 0 if one of them needs JavaScript, and the
 * messages are then of no use. `deliver(count)` merges in the messages in the window's `attrs`, which are for the
 * slots in its `neighbors`. It returns how many it merged; if that is not all, the next one needs JavaScript.
 */
export interface ScanLoop extends Loop {
  /** Of the messages. */
  shape: Shape;
  readsAttrs: boolean;
}

export function compileScan({ layout, memory }: Workspace, spec: ScanSpec): ScanLoop {
  const module = new ModuleBuilder();
  const post = new Post(layout, spec.mergeMsg);
  const facts = new VertexFacts(layout, spec.idsAreNumbers);
  let readsAttrs = false;
  module.export('scan', { rowCount: 'i32' }, 'i32', (fn, { rowCount }) => {
    const scan = new Scan({ fn, bailOut: () => fn.return(0) }, layout, spec, post, facts);
    asCallback('sendMsg', () => fn.for(0, i32.shl(rowCount, 2), 4, (rowAt) => scan.emitRow(rowAt)));
    fn.return(1);
    ({ readsAttrs } = scan);
  });
  const shape = post.shape ?? {};
  module.export('deliver', { count: 'i32' }, 'i32', (fn, { count }) => {
    // A callback that never sends does not show what `mergeMsg` would be given.
    if (!post.shape) return fn.return(0);
    fn.for(0, count, 1, (done) => {
      const slot = fn.local(i32.load(i32.shl(done, 2), layout.neighbors));
      const message = columnsFor(shape, layout.attrs).map((column) =>
        fn.local(f64.load(i32.shl(done, 3), column)),
      );
      post.toSlot({ fn, bailOut: () => fn.return(done) }, slot, message);
    });
    fn.return(count);
  });
  return { ...module.instantiate(memory), facts: facts.used, shape, readsAttrs };
}

/** One end of an edge. */
interface End {
  slot: I32;
  value: () => Operand;
  send(message: F64[]): void;
}

/** Emits the edge loop. It merges in the order of its JavaScript twin, engine/kernels/scan.ts. */
class Scan {
  readsAttrs = false;
  /** The byte offset of the next edge among the window's neighbors. */
  private readonly at: Local<'i32'>;
  private readonly rowHasMessage: Local<'i32'>;
  /** The row's messages, merged. Absent if the callback sends it none. */
  private pending?: Local<'f64'>[];

  constructor(
    private readonly site: Site,
    private readonly layout: Layout,
    private readonly spec: ScanSpec,
    private readonly post: Post,
    private readonly facts: VertexFacts,
  ) {
    this.at = site.fn.declare('i32');
    this.rowHasMessage = site.fn.declare('i32');
  }

  /** Two loops, so that the second, which starts at the row's first message, need not ask whether there is one. */
  emitRow(rowAt: I32): void {
    const { site, layout, at, rowHasMessage } = this;
    const { fn } = site;
    const slot = fn.local(i32.load(rowAt, layout.rows));
    const end = fn.local(i32.shl(i32.load(rowAt, layout.ends), 2));
    const value = this.rowValue(slot);
    const row = (send: End['send']): End => ({ slot, value: () => value, send });

    fn.set(rowHasMessage, 0);
    const before = fn.statementCount;
    fn.loop((again) => {
      this.emitEdge(
        row((message) => this.sendToRow(message)),
        0,
      );
      fn.increment(at, 4);
      fn.if(i32.eqz(rowHasMessage), () => fn.jumpIf(i32.ltU(at, end), again));
    });
    const { pending } = this;
    if (!pending) return;
    const strides = fn.statementCount - before <= UNROLLED_UP_TO_STATEMENTS ? [UNROLLED_EDGES, 1] : [1];
    fn.if(rowHasMessage, () => {
      for (const edges of strides) {
        fn.while(i32.leU(i32.add(at, 4 * edges), end), () => {
          for (let edge = 0; edge < edges; edge++)
            this.emitEdge(
              row((message) => this.mergeIntoRow(message)),
              edge,
            );
          fn.increment(at, 4 * edges);
        });
      }
      this.post.toSlot(site, slot, pending);
    });
  }

  /** Loaded once for the row: V8 would not move the loads out of the loop. */
  private rowValue(slot: I32): Operand {
    const { values, flipped, src, dst } = this.spec;
    const at = i32.shl(slot, 3);
    if (!values || !(flipped ? src : dst))
      return loadValue(values, this.layout.values, at, "a vertex's value");
    const numbers = columnsFor(values, this.layout.values).map((column) =>
      this.site.fn.local(f64.load(at, column)),
    );
    return operandOf(values, numbers);
  }

  private sendToRow(message: F64[]): void {
    const { fn } = this.site;
    const pending = (this.pending ??= declareValue(fn, this.post.shape!));
    fn.if(
      this.rowHasMessage,
      () => this.mergeIntoRow(message),
      () => {
        pending.forEach((local, field) => fn.set(local, message[field]));
        fn.set(this.rowHasMessage, 1);
      },
    );
  }

  private mergeIntoRow(message: F64[]): void {
    const merged = this.post.merge(this.site, operandOf(this.post.shape!, this.pending!), message);
    this.pending!.forEach((local, field) => this.site.fn.set(local, merged[field]));
  }

  /** Runs the callback on the edge that is `ahead` past the next one. */
  private emitEdge(row: End, ahead: number): void {
    const { site, layout, spec } = this;
    const slot = site.fn.local(i32.load(this.at, layout.neighbors + 4 * ahead));
    const neighbor: End = {
      slot,
      value: () => loadValue(spec.values, layout.values, i32.shl(slot, 3), "a vertex's value"),
      send: (message) => this.post.toSlot(site, slot, message),
    };
    const [src, dst] = spec.flipped ? [row, neighbor] : [neighbor, row];
    const edge = this.edgeOperand(src, dst, ahead);
    inlineEachReturn(site, spec.sendMsg, [edge], (returned) => this.sendPairs(returned, src, dst));
  }

  private edgeOperand(src: End, dst: End, ahead: number): HostOperand {
    const { spec } = this;
    const sender = (end: End): Operand => ({
      kind: 'method',
      call: ([message = UNDEFINED]) => end.send(this.post.accept(message)),
    });
    const properties = new Map<string, () => Operand | undefined>([
      ['srcId', () => this.facts.id(src.slot, 'srcId')],
      ['dstId', () => this.facts.id(dst.slot, 'dstId')],
      ['srcAttr', () => (spec.src ? src.value() : undefined)],
      ['dstAttr', () => (spec.dst ? dst.value() : undefined)],
      ['attr', () => this.attr(ahead)],
      ['sendToSrc', () => sender(src)],
      ['sendToDst', () => sender(dst)],
    ]);
    return { kind: 'host', name: 'the edge', get: (property) => properties.get(property)?.() };
  }

  private attr(ahead: number): Operand {
    const { site, spec } = this;
    if (spec.unweighted) return numberOperand(f64.const(1));
    if (spec.gaps && !spec.attrs) throw new NotCompilable('it reads attr, and some weights are empty');
    this.readsAttrs ||= spec.attrs !== undefined;
    const columns = this.layout.attrs.map((column) => column + 8 * ahead);
    const attr = loadValue(spec.attrs, columns, i32.shl(this.at, 1), "the edge's attr");
    if (spec.gaps && attr.kind === 'number') site.fn.if(f64.ne(attr.value, attr.value), () => site.bailOut());
    return attr;
  }

  private sendPairs(returned: Operand, src: End, dst: End): void {
    const { site } = this;
    if (returned.kind !== 'tuple') return site.fn.if(truthy(returned), () => site.bailOut());
    for (const pair of returned.items) {
      if (pair.kind !== 'tuple' || pair.items.length < 2)
        throw new NotCompilable('it returns a list of something other than [id, message] pairs');
      const [id, message] = pair.items;
      const numbers = this.post.accept(message);
      const toSrc = (): void =>
        site.fn.if(
          this.isIdOf(id, src, src, dst),
          () => src.send(numbers),
          () => site.bailOut(),
        );
      // On a loop both ends have the id, and the destination comes first.
      site.fn.if(this.isIdOf(id, dst, src, dst), () => dst.send(numbers), toSrc);
    }
  }

  private isIdOf(id: Operand, end: End, src: End, dst: End): I32 {
    const tag = 'tag' in id ? id.tag : undefined;
    if (tag === 'srcId' || tag === 'dstId') {
      const named = tag === 'srcId' ? src : dst;
      return named === end ? i32.const(1) : i32.eq(named.slot, end.slot);
    }
    const own = this.facts.id(end.slot, '');
    if (id.kind === 'number' && own.kind === 'number') return f64.eq(id.value, own.value);
    throw new NotCompilable('it sends to something other than srcId or dstId');
  }
}
