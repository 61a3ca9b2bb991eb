/*
 * The rows of a table, in pages. A page is some rows, one after the other, in the encoding of shared/values. The same
 * bytes lie in memory or in a temporary file, travel in a shuffle and go into a checkpoint.
 */
import { decodeSequence } from '../../shared/values/decode';
import { Encoder } from '../../shared/values/encode';
import { SpillFile, type Extent } from './spill-file';

/** A page ends with the row that takes it past this. A merge holds one decoded page of each of its stores. */
const PAGE_BYTES = 1 << 15;

/** Gives the next row, and `END` once there is none. */
export type Pull = () => unknown;
export const END = Symbol('end');

/** One partition's part of a stage that holds a table. */
export type StoredRows = { rows: RowStore };

/** The memory that all of a thread's stores may use together. Pages beyond it go to disk. */
export class Allowance {
  bytesLeft: number;

  constructor(threadBudgetBytes: number) {
    this.bytesLeft = threadBudgetBytes / 4;
  }
}

/** What a store must give back. It stands apart, because a stage's store is dropped and never released. */
interface Holdings {
  allowance: Allowance;
  bytesInMemory: number;
  file?: SpillFile;
}

const dropped = new FinalizationRegistry(giveBack);

function giveBack(holdings: Holdings): void {
  holdings.allowance.bytesLeft += holdings.bytesInMemory;
  holdings.file?.close();
  holdings.bytesInMemory = 0;
  holdings.file = undefined;
}

/** It is written first, and may then be read any number of times. */
export class RowStore {
  private pages: (Buffer | Extent)[] = [];
  private encoder?: Encoder;
  private readonly holdings: Holdings;

  constructor(allowance: Allowance) {
    this.holdings = { allowance, bytesInMemory: 0 };
    dropped.register(this, this.holdings);
  }

  push(row: unknown): void {
    const encoder = (this.encoder ??= new Encoder());
    encoder.write(row);
    if (encoder.byteLength >= PAGE_BYTES) this.endPage();
  }

  /** Takes a page of another store. */
  addPage(bytes: Uint8Array): void {
    this.keep([bytes]);
  }

  get pageCount(): number {
    this.endPage();
    return this.pages.length;
  }

  /** Without reading the page. */
  pageBytes(number: number): number {
    return this.pages[number].length;
  }

  page(number: number): Buffer {
    const page = this.pages[number];
    return Buffer.isBuffer(page) ? page : this.holdings.file!.read(page);
  }

  rowsOf(page: number): unknown[] {
    return decodeSequence(this.page(page));
  }

  reader(): Pull {
    const { pageCount } = this;
    let rows: unknown[] = [];
    let next = 0;
    let page = 0;
    return () => {
      if (next === rows.length) {
        if (page === pageCount) return END;
        rows = this.rowsOf(page++);
        next = 0;
      }
      return rows[next++];
    };
  }

  /** Empties it. */
  release(): void {
    this.pages = [];
    this.encoder = undefined;
    giveBack(this.holdings);
  }

  private endPage(): void {
    const { encoder } = this;
    this.encoder = undefined;
    if (encoder) this.keep(encoder.sequence());
  }

  private keep(pieces: Uint8Array[]): void {
    const { holdings } = this;
    const bytes = Buffer.concat(pieces);
    if (bytes.length > holdings.allowance.bytesLeft) {
      this.pages.push((holdings.file ??= new SpillFile()).append(bytes));
    } else {
      holdings.allowance.bytesLeft -= bytes.length;
      holdings.bytesInMemory += bytes.length;
      this.pages.push(bytes);
    }
  }
}

export function drain(pull: Pull, take: (row: unknown) => void): void {
  for (let row = pull(); row !== END; row = pull()) take(row);
}
