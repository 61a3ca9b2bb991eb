import { PAGE_BYTES, type Page, type PagePool } from './page-pool';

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
      this.last!.bytes!.set(new Uint8Array(source.buffer, source.byteOffset + done, length), this.writeAt);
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
      this.pool.read(page, this.readAt, bytes.subarray(done, done + length));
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
