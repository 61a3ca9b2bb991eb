import type { Socket } from 'node:net';

const LENGTH_BYTES = 4;

/** A socket that carries frames: a length, and then that many bytes. */
export class FramedSocket {
  private readonly chunks: AsyncIterator<Buffer, undefined>;
  private unread: Buffer = Buffer.alloc(0);

  constructor(private readonly socket: Socket) {
    // A socket that fails also closes, which `receive` tells.
    this.chunks = socket.on('error', () => {})[Symbol.asyncIterator]();
  }

  send(bytes: Buffer, sent?: () => void): void {
    const length = Buffer.allocUnsafe(LENGTH_BYTES);
    length.writeUInt32LE(bytes.length);
    this.socket.cork();
    this.socket.write(length);
    this.socket.write(bytes, () => sent?.());
    this.socket.uncork();
  }

  /** Gives `undefined` once the socket has closed, and closes it at a frame beyond the limit. */
  async receive(limit = Infinity): Promise<Buffer | undefined> {
    const length = (await this.take(LENGTH_BYTES))?.readUInt32LE();
    if (length && length <= limit) return this.take(length);
    this.close();
  }

  close(): void {
    this.socket.destroy();
  }

  private async take(length: number): Promise<Buffer | undefined> {
    const pieces = [this.unread];
    for (let held = this.unread.length; held < length;) {
      const chunk = (await this.chunks.next().catch(() => undefined))?.value;
      if (!chunk) return undefined;
      pieces.push(chunk);
      held += chunk.length;
    }
    const bytes = pieces.length === 1 ? pieces[0] : Buffer.concat(pieces);
    this.unread = bytes.subarray(length);
    return bytes.subarray(0, length);
  }
}
