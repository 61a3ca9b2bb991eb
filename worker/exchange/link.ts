import type * as grpc from '@grpc/grpc-js';
import type { PullResponse__Output } from '../../shared/rpc/generated/superstep/cluster/v1/PullResponse';
import { byteLength } from '../../shared/values/encode';

/** Well under gRPC's 4 MiB cap, and small enough to stay in the processor's cache while it is copied. */
const MESSAGE_BYTES = 256 * 1024;
/** A parcel starts with its length, in a field this wide. */
const LENGTH_BYTES = 6;

export type OutgoingStream = Pick<grpc.ServerWritableStream<unknown, { data: Uint8Array }>, 'write'>;

/** Both directions between this task and one peer: a sequence of parcels, each of any size. */
export class Link {
  bytesSent = 0;
  bytesReceived = 0;
  private openCalls = 0;
  private readonly outgoing: Promise<OutgoingStream>;
  private attachOutgoing!: (stream: OutgoingStream) => void;
  /** A peer is at most one exchange ahead, which bounds this queue. */
  private readonly arrived: Buffer[] = [];
  private receiver?: (parcel: Buffer) => void;
  private partial?: Buffer;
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

  /**
   * Resolves when the bytes have left the process. Going on sooner would block the event loop with the next
   * scan while the peer still waits for them.
   */
  async send(pieces: readonly Uint8Array[]): Promise<void> {
    const length = Buffer.allocUnsafe(LENGTH_BYTES);
    length.writeUIntLE(byteLength(pieces), 0, LENGTH_BYTES);
    this.openCalls++;
    const stream = await this.outgoing;
    for (const data of inMessages([length, ...pieces])) {
      await new Promise((written) => stream.write({ data }, written));
      this.bytesSent += data.length;
    }
    this.openCalls--;
  }

  receive(): Promise<Buffer> {
    const parcel = this.arrived.shift();
    return parcel ? Promise.resolve(parcel) : new Promise((resolve) => (this.receiver = resolve));
  }

  /** Takes the next message of the stream that this task pulls from the peer. */
  accept({ data }: PullResponse__Output): void {
    this.bytesReceived += data.length;
    const starts = this.partial === undefined;
    // A buffer of its own starts aligned, so typed arrays can be read in place.
    this.partial ??= Buffer.allocUnsafeSlow(data.readUIntLE(0, LENGTH_BYTES));
    this.filled += data.copy(this.partial, this.filled, starts ? LENGTH_BYTES : 0);
    if (this.filled < this.partial.length) return;

    const { partial: parcel, receiver } = this;
    this.partial = this.receiver = undefined;
    this.filled = 0;
    if (receiver) receiver(parcel);
    else this.arrived.push(parcel);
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
