/** The input ended where its format says that more must follow. */
export class TruncatedError extends Error {
  constructor() {
    super('it ends too early');
  }
}

/** Takes exact numbers of bytes from a stream. */
export class ByteReader {
  private readonly source: AsyncIterator<Buffer>;
  private pending: Buffer = Buffer.alloc(0);
  position = 0;

  constructor(chunks: AsyncIterable<Buffer>) {
    this.source = chunks[Symbol.asyncIterator]();
  }

  /** The next bytes, which stay to be read; fewer only at the end. */
  async peek(length: number): Promise<Buffer> {
    const pieces = this.pending.length > 0 ? [this.pending] : [];
    for (let held = this.pending.length; held < length; held += pieces.at(-1)!.length) {
      const next = await this.source.next();
      if (next.done) break;
      pieces.push(next.value);
    }
    this.pending = pieces.length === 1 ? pieces[0] : Buffer.concat(pieces);
    return this.pending.subarray(0, length);
  }

  async isAtEnd(): Promise<boolean> {
    return (await this.peek(1)).length === 0;
  }

  async take(length: number): Promise<Buffer> {
    const bytes = await this.peek(length);
    if (bytes.length < length) throw new TruncatedError();
    this.pending = this.pending.subarray(length);
    this.position += length;
    return bytes;
  }

  /** The next `length` bytes, in the pieces in which they arrive. */
  async *pieces(length: number): AsyncGenerator<Buffer> {
    for (const end = this.position + length; this.position < end;) {
      if (await this.isAtEnd()) throw new TruncatedError();
      yield await this.take(Math.min(this.pending.length, end - this.position));
    }
  }

  async skip(length: number): Promise<void> {
    for await (const piece of this.pieces(length)) void piece;
  }

  async close(): Promise<void> {
    await this.source.return?.();
  }
}

export async function* withReader<T>(
  chunks: AsyncIterable<Buffer>,
  read: (reader: ByteReader) => AsyncIterable<T>,
): AsyncGenerator<T> {
  const reader = new ByteReader(chunks);
  try {
    yield* read(reader);
  } finally {
    await reader.close();
  }
}
