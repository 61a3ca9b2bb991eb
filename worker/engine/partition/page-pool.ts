/// <reference lib="es2024.arraybuffer" />
import { budget, type Spiller } from '../../storage/budget';
import { SpillFile } from '../../storage/spill-file';

export const PAGE_BYTES = 1 << 14;
const SLAB_PAGES = 256;
const SLAB_BYTES = SLAB_PAGES * PAGE_BYTES;
/** These come from no slab, so a small graph needs none. */
const LOOSE_PAGES = 16;

export interface Page {
  /** Absent once the page has gone to disk. */
  bytes: Uint8Array | undefined;
  /** Counted in pages, in the pool's memory or its file. It changes when the pool shrinks. */
  position: number;
  /** In its spool. A page that has one is full, and only such a page may go to disk. */
  next: Page | undefined;
}

/**
 * The memory of edges on their way into a partition. Each step of a load writes to the pages that it has just read,
 * because a fresh page costs ten times as much as copying one. That holds for the pages of its file too.
 */
export class PagePool implements Spiller {
  private readonly slabs: ArrayBuffer[] = [];
  private readonly pages: Page[] = [];
  private readonly free: Page[] = [];
  private disk?: { file: SpillFile; pageCount: number; free: number[] };

  get byteLength(): number {
    return this.slabs.reduce((bytes, slab) => bytes + slab.byteLength, 0);
  }

  take(): Page {
    if (this.free.length === 0 && this.pages.length === LOOSE_PAGES + this.slabs.length * SLAB_PAGES) {
      budget.watch(this);
      budget.look();
      if (budget.isShort) this.moveToDisk(SLAB_PAGES);
    }
    return this.free.pop() ?? this.addPage();
  }

  /** Fills the target with the page's bytes from `start` on. */
  read({ bytes, position }: Page, start: number, target: Uint8Array): void {
    if (!bytes) this.disk!.file.read(target, position * PAGE_BYTES + start);
    else target.set(target.length === PAGE_BYTES ? bytes : bytes.subarray(start, start + target.length));
  }

  giveBack(page: Page): void {
    page.next = undefined;
    if (page.bytes) this.free.push(page);
    else if (this.disk!.free.push(page.position) === this.disk!.pageCount) {
      this.disk!.file.close();
      this.disk = undefined;
    }
  }

  /** Moves the last pages into the free ones, and returns the slabs that this empties to the system. */
  shrink(): void {
    for (let hole; (hole = this.free.pop());) {
      const last = this.pages.pop()!;
      if (last === hole) continue;
      hole.bytes!.set(last.bytes!);
      last.position = hole.position;
      last.bytes = hole.bytes;
      this.pages[last.position] = last;
    }
    // Unlike a dropped buffer, a resized one does not wait for the garbage collector.
    const needed = Math.ceil((this.pages.length - LOOSE_PAGES) / SLAB_PAGES);
    while (this.slabs.length > Math.max(1, needed)) this.slabs.pop()!.resize(0);
  }

  spill(bytes: number): number {
    const before = this.byteLength;
    this.moveToDisk(SLAB_PAGES + bytes / PAGE_BYTES - this.free.length);
    this.shrink();
    return before - this.byteLength;
  }

  private moveToDisk(count: number): void {
    for (let position = this.pages.length - 1; position >= 0 && count > 0; position--) {
      const page = this.pages[position];
      if (!page.next) continue;
      const disk = (this.disk ??= { file: new SpillFile(), pageCount: 0, free: [] });
      const onDisk = disk.free.pop() ?? disk.pageCount++;
      disk.file.write(page.bytes!, onDisk * PAGE_BYTES);
      this.free.push((this.pages[position] = { bytes: page.bytes, position, next: undefined }));
      page.bytes = undefined;
      page.position = onDisk;
      count--;
    }
  }

  private addPage(): Page {
    const position = this.pages.length;
    const bytes = position < LOOSE_PAGES ? new Uint8Array(PAGE_BYTES) : this.inSlabs(position - LOOSE_PAGES);
    return (this.pages[position] = { bytes, position, next: undefined });
  }

  private inSlabs(position: number): Uint8Array {
    const slab = (this.slabs[Math.floor(position / SLAB_PAGES)] ??= new ArrayBuffer(SLAB_BYTES, {
      maxByteLength: SLAB_BYTES,
    }));
    return new Uint8Array(slab, (position % SLAB_PAGES) * PAGE_BYTES, PAGE_BYTES);
  }
}
