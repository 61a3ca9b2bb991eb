import type { Column } from '../../../shared/values/column';
import type { Reader } from '../../storage/values';
import type { EdgeVisitor } from './edge-loop';
import type { PostFrame, PostKernel } from './post';
import type { ValueTools } from './value-tools';

export interface ScanFrame {
  readonly mailbox: PostFrame;
  /** Rows are sources. */
  readonly flipped: boolean;
  /** By slot. */
  readonly ids: Column;
  readonly readValue: Reader;
  /** By the edge's number among the rows being scanned. */
  readAttr: Reader;
  /** Some weights were empty, and are NaN. */
  readonly gaps: boolean;
  readonly sendMsg: (edge: never) => unknown;
  missingWeightError(): Error;
}

export interface ScanSettings {
  /** Whether the ends' values have been mirrored. */
  src: boolean;
  dst: boolean;
  /** The callback may hand the edge on, or call `sendToSrc` and `sendToDst` apart from it. */
  loose: boolean;
}

export type ScanKernel = ReturnType<typeof scanKernel>;

/** Makes the visitor that runs `sendMsg` on edges. When that throws, its `row` and `neighbor` say where. */
export function scanKernel(
  { src, dst, loose }: ScanSettings,
  { listing, detach, absorb, store, send, post }: PostKernel,
  { idAt }: ValueTools,
  showId: (id: unknown) => string,
) {
  /** One object moves along the edges, and its getters load only what is read. */
  class Edge implements EdgeVisitor {
    row = 0;
    neighbor = 0;
    edge = 0;
    /** The row's messages are merged with each other first, in the mailbox's spare slot. */
    rowHasMessage = false;

    constructor(readonly frame: ScanFrame) {}

    visit(row: number, neighbor: number, edge: number): void {
      this.row = row;
      this.neighbor = neighbor;
      this.edge = edge;
      const { sendMsg } = this.frame;
      const returned = sendMsg((loose ? new LooseEdge(this) : this) as never);
      // `condition && edge.sendToDst(x)` returns what the condition did.
      if (returned) sendPairs(this, returned);
    }

    endRow(row: number): void {
      if (!this.rowHasMessage) return;
      this.rowHasMessage = false;
      const { mailbox } = this.frame;
      post(mailbox, row, mailbox.column[mailbox.spareSlot]);
    }

    get srcId(): unknown {
      return idAt(this.frame.ids, this.frame.flipped ? this.row : this.neighbor);
    }

    get dstId(): unknown {
      return idAt(this.frame.ids, this.frame.flipped ? this.neighbor : this.row);
    }

    get srcAttr(): unknown {
      if (!src) throw new Error('it reads srcAttr, which its tripletFields leave out');
      return this.frame.readValue(this.frame.flipped ? this.row : this.neighbor);
    }

    get dstAttr(): unknown {
      if (!dst) throw new Error('it reads dstAttr, which its tripletFields leave out');
      return this.frame.readValue(this.frame.flipped ? this.neighbor : this.row);
    }

    get attr(): unknown {
      const attr = this.frame.readAttr(this.edge);
      if (this.frame.gaps && attr !== attr) throw this.frame.missingWeightError();
      return attr;
    }

    sendToSrc(message: unknown): void {
      if (this.frame.flipped) this.sendToRow(message);
      else send(this.frame.mailbox, this.neighbor, message);
    }

    sendToDst(message: unknown): void {
      if (this.frame.flipped) send(this.frame.mailbox, this.neighbor, message);
      else this.sendToRow(message);
    }

    sendToRow(message: unknown): void {
      const { mailbox } = this.frame;
      if (listing) return send(mailbox, this.row, message);
      const { column, spareSlot } = mailbox;
      const merged = this.rowHasMessage
        ? absorb(mailbox, this.row, column[spareSlot], message)
        : detach(message);
      store(mailbox, spareSlot, merged);
      this.rowHasMessage = true;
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
      const { readAttr, gaps } = edge.frame;
      if (gaps && Number.isNaN(readAttr(edge.edge))) throwWhenRead(this, edge.frame);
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

  function throwWhenRead(view: LooseEdge, frame: ScanFrame): void {
    const get = (): never => {
      throw frame.missingWeightError();
    };
    Object.defineProperty(view, 'attr', { enumerable: true, get });
  }

  function sendPairs(edge: Edge, returned: unknown): void {
    const pairs = Array.isArray(returned) ? returned : listPairs(returned);
    for (let i = 0; i < pairs.length; i++) {
      const pair = pairs[i];
      if (!Array.isArray(pair)) throw notPairs();
      if (pair[0] === edge.dstId) edge.sendToDst(pair[1]);
      else if (pair[0] === edge.srcId) edge.sendToSrc(pair[1]);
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

  return (frame: ScanFrame): EdgeVisitor & { row: number; neighbor: number } => new Edge(frame);
}
