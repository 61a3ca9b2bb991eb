/*
 * The rows of a table, in pages. A page is some rows, one after the other, in the encoding of shared/values. The same
 * bytes lie in memory or in a temporary file, travel in a shuffle and go into a checkpoint.
 */
import { decodeSequence } from '../../shared/values/decode';
import { Encoder } from '../../shared/values/encode';
import { Spillable } from './spillable';

/** A page ends with the row that takes it past this. A merge holds one decoded page of each of its stores. */
const PAGE_BYTES = 1 << 15;

/** Gives the next row, and `END` once there is none. */
export type Pull = () => unknown;
export const END = Symbol('end');

/** One partition's part of a stage that holds a table. */
export type StoredRows = { rows: RowStore };

/** It is written first, and may then be read any number of times. */
export class RowStore {
  private readonly ended: Spillable<Buffer>[] = [];
  private encoder?: Encoder;

  push(row: unknown): void {
    const encoder = (this.encoder ??= new Encoder());
    encoder.write(row);
    if (encoder.byteLength >= PAGE_BYTES) this.endPage();
  }

  /** Takes a page of another store. */
  addPage(bytes: Uint8Array): void {
    this.keep([bytes]);
  }

  get pages(): readonly Spillable<Buffer>[] {
    this.endPage();
    return this.ended;
  }

  rowsOf(page: number): unknown[] {
    return decodeSequence(this.ended[page].get());
  }

  reader(): Pull {
    const pageCount = this.pages.length;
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
    for (const page of this.ended.splice(0)) page.release();
    this.encoder = undefined;
  }

  private endPage(): void {
    const { encoder } = this;
    this.encoder = undefined;
    if (encoder) this.keep(encoder.sequence());
  }

  private keep(pieces: Uint8Array[]): void {
    this.ended.push(new Spillable(Buffer.concat(pieces), asBuffer));
  }
}

function asBuffer({ buffer, byteOffset, length }: Uint8Array): Buffer {
  return Buffer.from(buffer, byteOffset, length);
}

export function drain(pull: Pull, take: (row: unknown) => void): void {
  for (let row = pull(); row !== END; row = pull()) take(row);
}
