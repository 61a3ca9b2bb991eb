import { randomUUID } from 'node:crypto';
import { open, rm, type FileHandle } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { decodeChunk, encodeChunk, type ResultChunk } from './result-chunk';

/** Keeps chunks for a second pass: the first ones in memory, the rest in a temporary file. */
export class ChunkSpool {
  private readonly entries: (Buffer | { position: number; length: number })[] = [];
  private file?: FileHandle;
  private fileBytes = 0;

  constructor(private memoryBytesLeft: number) {}

  async add(chunk: ResultChunk): Promise<void> {
    const bytes = Buffer.concat(encodeChunk(chunk));
    this.memoryBytesLeft -= bytes.length;
    if (this.memoryBytesLeft >= 0) return void this.entries.push(bytes);
    this.file ??= await namelessFile();
    await this.file.appendFile(bytes);
    this.entries.push({ position: this.fileBytes, length: bytes.length });
    this.fileBytes += bytes.length;
  }

  async *replay(): AsyncGenerator<{ chunk: ResultChunk; byteLength: number }> {
    for (const entry of this.entries) {
      const bytes = Buffer.isBuffer(entry)
        ? entry
        : (await this.file!.read(Buffer.alloc(entry.length), 0, entry.length, entry.position)).buffer;
      yield { chunk: decodeChunk(bytes), byteLength: bytes.length };
    }
  }

  async close(): Promise<void> {
    await this.file?.close();
  }
}

/** A file that goes away with its handle, even if the process is killed. */
async function namelessFile(): Promise<FileHandle> {
  const path = join(tmpdir(), `superstep-${randomUUID()}`);
  const file = await open(path, 'ax+', 0o600);
  await rm(path);
  return file;
}
