/// <reference lib="es2024.arraybuffer" />

const PAGE_BYTES = 1 << 14;
const SLAB_PAGES = 256;
const SLAB_BYTES = SLAB_PAGES * PAGE_BYTES;
/** These come from no slab, so a small graph needs none. */
const LOOSE_PAGES = 16;

interface Page {
  /** The page's position in the pool, and its memory there. Both change when the pool shrinks. */
  position: number;
  bytes: Uint8Array;
  /** In its spool. */
  next?: Page;
}

/**
 * The memory of edges on their way into a partition. Each step of a load writes to the pages that it has just read,
 * because a fresh page costs ten times as much as copying one.
 */
export class PagePool {
  private readonly slabs: ArrayBuffer[] = [];
  private readonly pages: Page[] = [];
  private readonly free: Page[] = [];

  get byteLength(): number {
    return this.slabs.reduce((bytes, slab) => bytes + slab.byteLength, 0);
  }

  take(): Page {
    return this.free.pop() ?? this.addPage();
  }

  giveBack(page: Page): void {
    page.next = undefined;
    this.free.push(page);
  }

  /** Moves the last pages into the free ones, and returns the slabs that this empties to the system. */
  shrink(): void {
    for (let hole; (hole = this.free.pop());) {
      const last = this.pages.pop()!;
      if (last === hole) continue;
      hole.bytes.set(last.bytes);
      last.position = hole.position;
      last.bytes = hole.bytes;
      this.pages[last.position] = last;
    }
    // Unlike a dropped buffer, a resized one does not wait for the garbage collector.
    const needed = Math.ceil((this.pages.length - LOOSE_PAGES) / SLAB_PAGES);
    while (this.slabs.length > Math.max(1, needed)) this.slabs.pop()!.resize(0);
  }

  private addPage(): Page {
    const position = this.pages.length;
    const bytes = position < LOOSE_PAGES ? new Uint8Array(PAGE_BYTES) : this.inSlabs(position - LOOSE_PAGES);
    return (this.pages[position] = { position, bytes, next: undefined });
  }

  private inSlabs(position: number): Uint8Array {
    const slab = (this.slabs[Math.floor(position / SLAB_PAGES)] ??= new ArrayBuffer(SLAB_BYTES, {
      maxByteLength: SLAB_BYTES,
    }));
    return new Uint8Array(slab, (position % SLAB_PAGES) * PAGE_BYTES, PAGE_BYTES);
  }
}

/** A queue of bytes, which holds only the pages that are still to be read. */
export class Spool {
  private first?: Page;
  private last?: Page;
  /** Within the first page, and within the last. */
  private readAt = 0;
  private writeAt = PAGE_BYTES;

  constructor(private readonly pool: PagePool) {}

  write(source: ArrayBufferView): void {
    for (let done = 0; done < source.byteLength;) {
      if (this.writeAt === PAGE_BYTES) this.addPage();
      const length = Math.min(source.byteLength - done, PAGE_BYTES - this.writeAt);
      this.last!.bytes.set(new Uint8Array(source.buffer, source.byteOffset + done, length), this.writeAt);
      this.writeAt += length;
      done += length;
    }
  }

  /** Fills the target with the oldest bytes. There must be enough of them. */
  read<T extends ArrayBufferView>(target: T): T {
    const bytes = new Uint8Array(target.buffer, target.byteOffset, target.byteLength);
    for (let done = 0; done < bytes.length;) {
      const page = this.first!;
      const end = page === this.last ? this.writeAt : PAGE_BYTES;
      const length = Math.min(bytes.length - done, end - this.readAt);
      bytes.set(
        length === PAGE_BYTES ? page.bytes : page.bytes.subarray(this.readAt, this.readAt + length),
        done,
      );
      this.readAt += length;
      done += length;
      if (this.readAt === end) this.dropPage(page);
    }
    return target;
  }

  private addPage(): void {
    const page = this.pool.take();
    if (this.last) this.last.next = page;
    else this.first = page;
    this.last = page;
    this.writeAt = 0;
  }

  private dropPage(page: Page): void {
    this.first = page.next;
    this.readAt = 0;
    if (page === this.last) [this.last, this.writeAt] = [undefined, PAGE_BYTES];
    this.pool.giveBack(page);
  }
}
