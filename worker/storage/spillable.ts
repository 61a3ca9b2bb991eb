import { budget, type Spiller } from './budget';
import { freeDeadBuffers } from './dead-buffers';
import { SpillFile } from './spill-file';

/** A file's room is given back only when all that it holds is gone, so it should not grow without end. */
const FILE_BYTES = 2 ** 28;
/** A loop may go back and forth between a block's edges and their values. */
const KEPT_AFTER_READING = 4;

interface SharedFile {
  file: SpillFile;
  length: number;
  users: number;
}

let newest: SharedFile | undefined;
const lastRead: Spillable<unknown>[] = [];

/**
 * Bytes that never change, in memory while there is room and otherwise on disk. Each read from disk gets memory of its
 * own, so what a caller keeps stays good.
 */
export class Spillable<Opened> implements Spiller {
  readonly byteLength: number;
  private held?: { bytes: Uint8Array; opened: Opened };
  private onDisk?: { shared: SharedFile; position: number };

  /** `open` gives the bytes their meaning, without a copy. */
  constructor(
    bytes: Uint8Array,
    private readonly open: (bytes: Uint8Array) => Opened,
  ) {
    this.byteLength = bytes.length;
    this.held = { bytes, opened: open(bytes) };
    budget.look();
    if (budget.isShort) freeDeadBuffers(this.spill());
    else budget.watch(this);
  }

  get(): Opened {
    return (this.held ?? this.readBack()).opened;
  }

  /** Reads no more than these, for callers that jump from one place to another. */
  bytes(start = 0, end = this.byteLength): Uint8Array {
    if (this.held) return this.held.bytes.subarray(start, end);
    const { shared, position } = this.onDisk!;
    freeDeadBuffers(end - start);
    return shared.file.read(Buffer.allocUnsafeSlow(end - start), position + start);
  }

  spill(): number {
    if (this.onDisk || !this.held) return 0;
    if (!newest?.users || newest.length >= FILE_BYTES)
      newest = { file: new SpillFile(), length: 0, users: 0 };
    newest.file.write(this.held.bytes, newest.length);
    this.onDisk = { shared: newest, position: newest.length };
    newest.length += this.byteLength;
    newest.users++;
    this.held = undefined;
    return this.byteLength;
  }

  /** Gives its room back now, and not when it is collected. It may not be read afterwards. */
  release(): void {
    if (this.onDisk && --this.onDisk.shared.users === 0) this.onDisk.shared.file.close();
    this.held = this.onDisk = undefined;
  }

  private readBack(): { bytes: Uint8Array; opened: Opened } {
    const bytes = this.bytes();
    if (lastRead.push(this) > KEPT_AFTER_READING) lastRead.shift()!.held = undefined;
    return (this.held = { bytes, opened: this.open(bytes) });
  }
}

export function bytesOf({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array {
  return new Uint8Array(buffer, byteOffset, byteLength);
}

export function wordsIn({ buffer, byteOffset, length }: Uint8Array): Uint32Array {
  return new Uint32Array(buffer, byteOffset, Math.floor(length / 4));
}

export function spillableWords(words: Uint32Array): Spillable<Uint32Array> {
  return new Spillable(bytesOf(words), wordsIn);
}
