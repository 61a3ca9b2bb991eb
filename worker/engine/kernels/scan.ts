import type { Column } from '../../../shared/values/column';
import type { IndexSet } from '../../storage/index-set';
import type { PostFrame, PostKernel } from './post';

export interface ScanFrame {
  readonly mailbox: PostFrame;
  /** Rows are sources. */
  readonly flipped: boolean;
  readonly offsets: Uint32Array;
  readonly columns: Uint32Array;
  readonly ids: Column;
  readonly values: Column;
  readonly attrs: Column | undefined;
  /** Some weights were empty, and are NaN. */
  readonly gaps: boolean;
  readonly sendMsg: (edge: never) => unknown;
  blameSend(error: unknown, row: number, column: number): Error;
  missingWeightError(): Error;
}

export interface ScanSettings {
  /** Whether the ends' values have been mirrored. */
  src: boolean;
  dst: boolean;
  /** The callback may hand the edge on, or call `sendToSrc` and `sendToDst` apart from it. */
  loose: boolean;
  /** The callback is short, and has no condition. */
  light: boolean;
}

/** Which of a row's edges are scanned: none, those whose column is active, or all. */
export type Take = 'none' | 'some' | 'all';

export interface RowFilter {
  active: IndexSet;
  whenActive: Take;
  whenIdle: Take;
}

/** The edges `edges[starts[i]..starts[i + 1]]` are in the row `rows[i]`. */
export interface EdgeRuns {
  rows: Uint32Array;
  starts: Uint32Array;
  edges: Uint32Array;
}

export type ScanKernel = ReturnType<typeof scanKernel>;

/** Runs `sendMsg` over edges. Scan and walk merge in the same order, so choosing between them changes no bit. */
export function scanKernel(
  { src, dst, loose, light }: ScanSettings,
  { listing, detach, absorb, send, post }: PostKernel,
  showId: (id: unknown) => string,
  first: ScanFrame,
) {
  /** Until the frame first changes, V8 compiles it in as a constant, and with it its arrays and callbacks. */
  const current = new (class {
    constructor(public frame: ScanFrame) {}
  })(first);

  /**
   * Made for each edge, and optimised away once `sendMsg` is inlined. Getters load only what is read, and the
   * row's merged message rides along in `pending`, which becomes a register.
   */
  class Edge {
    constructor(
      readonly row: number,
      readonly column: number,
      readonly edge: number,
      /** 1 once `pending` holds a message. V8 tests an integer field faster than a boolean one. */
      public sent: number,
      public pending: unknown,
    ) {}

    get srcId(): unknown {
      return current.frame.ids[current.frame.flipped ? this.row : this.column];
    }

    get dstId(): unknown {
      return current.frame.ids[current.frame.flipped ? this.column : this.row];
    }

    get srcAttr(): unknown {
      if (!src) throw new Error('it reads srcAttr, which its tripletFields leave out');
      const { values, flipped } = current.frame;
      return values[flipped === true ? this.row : this.column];
    }

    get dstAttr(): unknown {
      if (!dst) throw new Error('it reads dstAttr, which its tripletFields leave out');
      const { values, flipped } = current.frame;
      return values[flipped === true ? this.column : this.row];
    }

    get attr(): unknown {
      const { attrs, gaps } = current.frame;
      if (attrs === undefined) return 1;
      const attr = attrs[this.edge];
      if (gaps === true && attr !== attr) throw current.frame.missingWeightError();
      return attr;
    }

    sendToSrc(message: unknown): void {
      if (current.frame.flipped === true) this.toRow(message);
      else send(current.frame.mailbox, this.column, message);
    }

    sendToDst(message: unknown): void {
      if (current.frame.flipped === true) send(current.frame.mailbox, this.column, message);
      else this.toRow(message);
    }

    toRow(message: unknown): void {
      if (listing) {
        send(current.frame.mailbox, this.row, message);
      } else if (this.sent !== 0) {
        this.pending = absorb(current.frame.mailbox, this.row, this.pending, message);
      } else {
        this.pending = detach(message);
        this.sent = 1;
      }
    }
  }

  /** The edge for a callback that takes it apart or hands it on: its fields can be spread, and its methods are bound. */
  class LooseEdge {
    readonly #edge: Edge;
    srcId: unknown;
    dstId: unknown;
    attr: unknown;
    srcAttr: unknown;
    dstAttr: unknown;

    constructor(edge: Edge) {
      this.#edge = edge;
      this.srcId = edge.srcId;
      this.dstId = edge.dstId;
      const { attrs, gaps } = current.frame;
      if (gaps === true && Number.isNaN(attrs?.[edge.edge])) throwWhenRead(this, edge);
      else this.attr = edge.attr;
      if (src) this.srcAttr = edge.srcAttr;
      if (dst) this.dstAttr = edge.dstAttr;
    }

    get sendToSrc(): Edge['sendToSrc'] {
      return Edge.prototype.sendToSrc.bind(this.#edge);
    }

    get sendToDst(): Edge['sendToDst'] {
      return Edge.prototype.sendToDst.bind(this.#edge);
    }
  }

  for (const name of [...(src ? [] : ['srcAttr']), ...(dst ? [] : ['dstAttr'])]) {
    Object.defineProperty(LooseEdge.prototype, name, Object.getOwnPropertyDescriptor(Edge.prototype, name)!);
  }

  function throwWhenRead(view: LooseEdge, edge: Edge): void {
    Object.defineProperty(view, 'attr', { enumerable: true, get: () => edge.attr });
  }

  function sendPairs(context: Edge, returned: unknown): void {
    // `condition && edge.sendToDst(x)` returns what the condition did.
    if (!returned) return;
    const pairs = Array.isArray(returned) ? returned : listPairs(returned);
    for (let i = 0; i < pairs.length; i++) {
      const pair = pairs[i];
      if (!Array.isArray(pair)) throw notPairs();
      if (pair[0] === context.dstId) context.sendToDst(pair[1]);
      else if (pair[0] === context.srcId) context.sendToSrc(pair[1]);
      else throw new Error(`it sent a message to ${showId(pair[0])}, which is not an end of that edge`);
    }
  }

  function listPairs(returned: unknown): unknown[] {
    if (!(Symbol.iterator in Object(returned))) throw notPairs();
    return [...(returned as Iterable<unknown>)];
  }

  function notPairs(): Error {
    return new Error('it must return nothing, or a list of [id, message] pairs');
  }

  function visit(row: number, edge: number, sent: number, pending: unknown): Edge {
    const { columns, sendMsg } = current.frame;
    const context = new Edge(row, columns[edge], edge, sent, pending);
    try {
      const returned = sendMsg((loose ? new LooseEdge(context) : context) as never);
      if (returned !== undefined) sendPairs(context, returned);
    } catch (error) {
      throw current.frame.blameSend(error, row, columns[edge]);
    }
    return context;
  }

  /*
   * A row is a call of its own so that V8 compiles the function whole: code swapped in halfway through a loop keeps
   * `pending` boxed, at several times the cost. The row's end is handled inside the loop, or V8 would keep the code
   * that it swapped in during the first long row, and fall out of it at the end of each row that follows.
   */

  /**
   * Takes the edges `start..end`, or with `listed` those at these places in it; with `active` only those whose
   * column has its bit set.
   */
  function scanRow(row: number, start: number, end: number, listed?: Uint32Array, active?: Int32Array): void {
    const { columns, mailbox } = current.frame;
    let sent = 0;
    let pending: unknown = NaN;
    for (let place = start; ; place++) {
      if (place >= end) return sent === 0 ? undefined : post(mailbox, row, pending);
      const edge = listed === undefined ? place : listed[place];
      if (active !== undefined && (active[columns[edge] >>> 5] & (1 << columns[edge])) === 0) continue;
      ({ sent, pending } = visit(row, edge, sent, pending));
    }
  }

  /** For a callback so light that the loop's own tests would be a fifth of the work. */
  function scanRowInPairs(row: number, start: number, end: number): void {
    if (start === end) return;
    const first = visit(row, start, 0, NaN);
    if (first.sent === 0) return scanRow(row, start + 1, end);
    let { pending } = first;
    for (let edge = start + 1; ; edge += 2) {
      if (edge + 1 >= end) {
        if (edge < end) ({ pending } = visit(row, edge, 1, pending));
        return post(current.frame.mailbox, row, pending);
      }
      ({ pending } = visit(row, edge, 1, pending));
      ({ pending } = visit(row, edge + 1, 1, pending));
    }
  }

  function scanEveryRow(): void {
    const { offsets } = current.frame;
    const rows = offsets.length - 1;
    for (let row = 0; row < rows; row++) {
      if (light) scanRowInPairs(row, offsets[row], offsets[row + 1]);
      else scanRow(row, offsets[row], offsets[row + 1]);
    }
  }

  function scanRows({ active, whenActive, whenIdle }: RowFilter): void {
    const { offsets } = current.frame;
    for (let row = 0; row < offsets.length - 1; row++) {
      const take = whenActive === whenIdle || active.has(row) ? whenActive : whenIdle;
      if (take === 'none') continue;
      scanRow(row, offsets[row], offsets[row + 1], undefined, take === 'some' ? active.words : undefined);
    }
  }

  function walkRuns({ rows, starts, edges }: EdgeRuns): void {
    for (let run = 0; run < rows.length; run++) scanRow(rows[run], starts[run], starts[run + 1], edges);
  }

  return {
    /**
     * Fields that have held only numbers get checks and boxes of their own, which outlast the optimised-away edge
     * and triple a scan's time. This edge's hold `undefined`. It is kept, or a collection would make V8 forget.
     */
    blankEdge: Reflect.construct(Edge, []) as unknown,
    scan(frame: ScanFrame, selected: RowFilter | EdgeRuns): void {
      if (current.frame !== frame) current.frame = frame;
      if ('edges' in selected) walkRuns(selected);
      else if (selected.whenIdle === 'all') scanEveryRow();
      else scanRows(selected);
    },
    /** The kernel outlives the operator, and must not keep its arrays. */
    release(): void {
      current.frame = undefined as never;
    },
  };
}
