import type { Column } from '../../shared/values/column';
import type { IndexSet } from '../partition/index-set';
import type { PostFrame, PostKernel } from './post';

export interface ScanFrame {
  readonly mailbox: PostFrame;
  readonly offsets: Uint32Array;
  readonly columns: Uint32Array;
  readonly ids: Column;
  readonly values: Column;
  readonly attrs: Column | undefined;
  readonly sendMsg: (edge: never) => unknown;
  blameSend(error: unknown, row: number, column: number): Error;
  missingWeightError(): Error;
}

export interface ScanSettings {
  flipped: boolean;
  /** Some weights were empty, and are NaN. */
  gaps: boolean;
  src: boolean;
  dst: boolean;
  /** `sendToSrc` and `sendToDst` may be called apart from their context, as after destructuring. */
  loose: boolean;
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
  { flipped, gaps, src, dst, loose }: ScanSettings,
  { detach, merge, post }: PostKernel,
) {
  /**
   * Made for each edge, and optimised away once `sendMsg` is inlined. Getters load only what is read, and the
   * row's merged message rides along in `pending`, which becomes a register. The fields are only declared,
   * because one that starts as `undefined` could never hold an unboxed number.
   */
  class Edge {
    declare frame: ScanFrame;
    declare row: number;
    declare column: number;
    declare edge: number;
    /** 1 once `pending` holds a message. V8 tests an integer field faster than a boolean one. */
    declare sent: number;
    declare pending: unknown;

    constructor(
      frame: ScanFrame,
      row: number,
      column: number,
      edge: number,
      sent: number,
      pending: unknown,
    ) {
      this.frame = frame;
      this.row = row;
      this.column = column;
      this.edge = edge;
      this.sent = sent;
      this.pending = pending;
    }

    get srcId(): unknown {
      return this.frame.ids[flipped ? this.row : this.column];
    }

    get dstId(): unknown {
      return this.frame.ids[flipped ? this.column : this.row];
    }

    get srcAttr(): unknown {
      if (!src) throw new Error('it reads srcAttr, which its tripletFields leave out');
      return this.frame.values[flipped ? this.row : this.column];
    }

    get dstAttr(): unknown {
      if (!dst) throw new Error('it reads dstAttr, which its tripletFields leave out');
      return this.frame.values[flipped ? this.column : this.row];
    }

    get attr(): unknown {
      const { attrs } = this.frame;
      if (attrs === undefined) return 1;
      const attr = attrs[this.edge];
      if (gaps && attr !== attr) throw this.frame.missingWeightError();
      return attr;
    }

    toRow(message: unknown): void {
      if (this.sent !== 0) {
        this.pending = merge(this.frame.mailbox, this.row, this.pending, detach(message));
      } else {
        this.pending = detach(message);
        this.sent = 1;
      }
    }

    toColumn(message: unknown): void {
      post(this.frame.mailbox, this.column, detach(message));
    }

    [Symbol.for('nodejs.util.inspect.custom')](): unknown {
      const { srcId, dstId, attr, srcAttr, dstAttr } = this;
      return { srcId, dstId, attr, srcAttr, dstAttr };
    }
  }

  const { toRow, toColumn } = Edge.prototype;
  const [toSrc, toDst] = flipped ? [toRow, toColumn] : [toColumn, toRow];
  for (const [name, send] of Object.entries({ sendToSrc: toSrc, sendToDst: toDst })) {
    const get = function (this: Edge): unknown {
      return send.bind(this);
    };
    Object.defineProperty(Edge.prototype, name, loose ? { get } : { value: send });
  }

  function sendPairs(context: Edge, returned: unknown): void {
    // `condition && edge.sendToDst(x)` returns what the condition did.
    if (!returned) return;
    const pairs = Array.isArray(returned) ? returned : listPairs(returned);
    for (let i = 0; i < pairs.length; i++) {
      const pair = pairs[i];
      if (!Array.isArray(pair)) throw notPairs();
      if (pair[0] === context.dstId) toDst.call(context, pair[1]);
      else if (pair[0] === context.srcId) toSrc.call(context, pair[1]);
      else
        throw new Error(`it sent a message to ${JSON.stringify(pair[0])}, which is not an end of that edge`);
    }
  }

  function listPairs(returned: unknown): unknown[] {
    if (!(Symbol.iterator in Object(returned))) throw notPairs();
    return [...(returned as Iterable<unknown>)];
  }

  function notPairs(): Error {
    return new Error('it must return nothing, or a list of [id, message] pairs');
  }

  /**
   * Takes the edges `first..end`, or with `listed` those at these places in it; with `active` only those whose
   * column has its bit set. It is a function of its own so that V8 compiles it whole: code swapped in halfway
   * through a loop would keep `pending` boxed, at ten times the cost.
   */
  function scanRow(
    frame: ScanFrame,
    row: number,
    first: number,
    end: number,
    listed: Uint32Array | undefined,
    active: Int32Array | undefined,
  ): void {
    const { columns, sendMsg } = frame;
    let sent = 0;
    let pending: unknown = NaN;
    for (let place = first; place < end; place++) {
      const edge = listed === undefined ? place : listed[place];
      const column = columns[edge];
      if (active !== undefined && (active[column >>> 5] & (1 << column)) === 0) continue;
      const context: Edge = new Edge(frame, row, column, edge, sent, pending);
      try {
        const returned = sendMsg(context as never);
        if (returned !== undefined) sendPairs(context, returned);
      } catch (error) {
        throw frame.blameSend(error, row, column);
      }
      ({ sent, pending } = context);
    }
    if (sent !== 0) post(frame.mailbox, row, pending);
  }

  function scanRows(frame: ScanFrame, { active, whenActive, whenIdle }: RowFilter): void {
    const { offsets } = frame;
    for (let row = 0; row < offsets.length - 1; row++) {
      const take = whenActive === whenIdle || active.has(row) ? whenActive : whenIdle;
      if (take === 'all') scanRow(frame, row, offsets[row], offsets[row + 1], undefined, undefined);
      else if (take === 'some') scanRow(frame, row, offsets[row], offsets[row + 1], undefined, active.words);
    }
  }

  function walkRuns(frame: ScanFrame, { rows, starts, edges }: EdgeRuns): void {
    for (let run = 0; run < rows.length; run++) scanRow(frame, rows[run], starts[run], starts[run + 1], edges, undefined);
  }

  return { scanRows, walkRuns };
}
