import type * as grpc from '@grpc/grpc-js';
import type { PullResponse__Output } from '../../shared/rpc/generated/superstep/cluster/v1/PullResponse';

/** Well under gRPC's 4 MiB cap, and small enough to stay in the processor's cache while it is copied. */
const MESSAGE_BYTES = 256 * 1024;
/** The parcels of one exchange start a message, and come after their count and their lengths, in fields this wide. */
const FIELD_BYTES = 6;

export type OutgoingStream = Pick<grpc.ServerWritableStream<unknown, { data: Uint8Array }>, 'write'>;

/** Both directions between this task and one peer: for each exchange a list of parcels, each of any size. */
export class Link {
  bytesSent = 0;
  bytesReceived = 0;
  private openCalls = 0;
  private readonly outgoing: Promise<OutgoingStream>;
  private attachOutgoing!: (stream: OutgoingStream) => void;
  /** A peer is at most one exchange ahead, which bounds this queue. */
  private readonly arrived: Buffer[][] = [];
  private receiver?: (parcels: Buffer[]) => void;
  /** The list that is coming in: first its lengths, and once those are known, its parcels. */
  private parts: Buffer[] = [];
  private part = 0;
  private filled = 0;

  constructor() {
    this.outgoing = new Promise((resolve) => (this.attachOutgoing = resolve));
  }

  /** A send or a receive has not finished. */
  get waiting(): boolean {
    return this.openCalls > 0 || this.receiver !== undefined;
  }

  /** The peer has opened the stream on which it pulls from this task. */
  attach(stream: OutgoingStream): void {
    this.attachOutgoing(stream);
  }

  /** Resolves when the bytes have left the process. */
  async send(parcels: readonly Uint8Array[]): Promise<void> {
    const fields = [parcels.length, ...parcels.map(({ length }) => length)];
    const head = Buffer.allocUnsafe(fields.length * FIELD_BYTES);
    fields.forEach((field, i) => head.writeUIntLE(field, i * FIELD_BYTES, FIELD_BYTES));
    this.openCalls++;
    const stream = await this.outgoing;
    for (const data of inMessages([head, ...parcels])) {
      await new Promise((written) => stream.write({ data }, written));
      this.bytesSent += data.length;
    }
    this.openCalls--;
  }

  receive(): Promise<Buffer[]> {
    const parcels = this.arrived.shift();
    return parcels ? Promise.resolve(parcels) : new Promise((resolve) => (this.receiver = resolve));
  }

  /** Takes the next message of the stream that this task pulls from the peer. */
  accept({ data }: PullResponse__Output): void {
    this.bytesReceived += data.length;
    let read = 0;
    if (this.parts.length === 0) {
      this.parts.push(Buffer.allocUnsafe(data.readUIntLE(0, FIELD_BYTES) * FIELD_BYTES));
      read = FIELD_BYTES;
    }
    for (; this.part < this.parts.length; this.part++, this.filled = 0) {
      const part = this.parts[this.part];
      const copied = data.copy(part, this.filled, read);
      read += copied;
      this.filled += copied;
      if (this.filled < part.length) return;
      if (this.part > 0) continue;
      // A buffer of its own starts aligned, so typed arrays can be read in place, and can move to another thread.
      for (let at = 0; at < part.length; at += FIELD_BYTES)
        this.parts.push(Buffer.allocUnsafeSlow(part.readUIntLE(at, FIELD_BYTES)));
    }

    const { receiver } = this;
    const parcels = this.parts.slice(1);
    this.receiver = undefined;
    this.parts = [];
    this.part = 0;
    if (receiver) receiver(parcels);
    else this.arrived.push(parcels);
  }
}

/** Joins small pieces and cuts large ones. */
function* inMessages(pieces: readonly Uint8Array[]): Generator<Uint8Array> {
  let parts: Uint8Array[] = [];
  let room = MESSAGE_BYTES;
  for (let piece of pieces) {
    while (piece.length >= room) {
      const head = piece.subarray(0, room);
      yield parts.length === 0 ? head : Buffer.concat([...parts, head]);
      piece = piece.subarray(room);
      parts = [];
      room = MESSAGE_BYTES;
    }
    if (piece.length > 0) parts.push(piece);
    room -= piece.length;
  }
  if (parts.length > 0) yield Buffer.concat(parts);
}
