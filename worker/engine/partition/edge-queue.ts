import { boxed, type Column } from '../../../shared/values/column';
import type { EdgeList } from '../../storage/edges';
import type { PagePool } from './page-pool';
import { Spool } from './spool';

/** Room for one list of edges after another. Each list overwrites the one before. */
export class ListBuffer {
  private rows = new Uint32Array(0);
  private neighbors = new Uint32Array(0);
  private numbers = new Float64Array(0);

  ends(count: number): EdgeList {
    if (count > this.rows.length) {
      this.rows = new Uint32Array(withSlack(count));
      this.neighbors = new Uint32Array(withSlack(count));
    }
    return {
      rows: this.rows.subarray(0, count),
      neighbors: this.neighbors.subarray(0, count),
      attrs: undefined,
    };
  }

  weights(count: number): Float64Array {
    if (count > this.numbers.length) this.numbers = new Float64Array(withSlack(count));
    return this.numbers.subarray(0, count);
  }
}

/** Memory that is never written costs nothing, and saves growing again. */
export function withSlack(count: number): number {
  return Math.ceil(count * 1.5);
}

/** Edges that wait, first in and first out. Once some have attrs, those without get the attr 1. */
export class EdgeQueue {
  length = 0;
  private readonly rows: Spool;
  private readonly neighbors: Spool;
  /** At most one of these two is in use. */
  private weights?: Spool;
  private values?: unknown[];
  private valuesTaken = 0;

  constructor(private readonly pool: PagePool) {
    this.rows = new Spool(pool);
    this.neighbors = new Spool(pool);
  }

  /** Copies the list. */
  push({ rows, neighbors, attrs }: EdgeList): void {
    if (rows.length === 0) return;
    this.rows.write(rows);
    this.neighbors.write(neighbors);
    if (attrs || this.weights || this.values) this.pushAttrs(attrs ?? ones(rows.length));
    this.length += rows.length;
  }

  /** Takes out the oldest edges: `most`, or all if there are fewer. */
  take(most: number, buffer: ListBuffer): EdgeList {
    const count = Math.min(most, this.length);
    this.length -= count;
    const list = buffer.ends(count);
    this.rows.read(list.rows);
    this.neighbors.read(list.neighbors);
    list.attrs =
      this.values?.slice(this.valuesTaken, (this.valuesTaken += count)) ??
      this.weights?.read(buffer.weights(count));
    return list;
  }

  private pushAttrs(attrs: Column): void {
    if (!this.values && !this.weights) (this.weights = new Spool(this.pool)).write(ones(this.length));
    if (this.weights) {
      if (!Array.isArray(attrs)) return this.weights.write(attrs);
      this.values = boxed(this.weights.read(new Float64Array(this.length)));
      this.weights = undefined;
    }
    for (const attr of attrs) this.values!.push(attr);
  }
}

/** A queue that gives lists back as they came. */
export class BatchQueue {
  private edges: EdgeQueue;
  private readonly lengths: number[] = [];

  constructor(private readonly pool: PagePool) {
    this.edges = new EdgeQueue(pool);
  }

  push(list: EdgeList): void {
    this.edges.push(list);
    this.lengths.push(list.rows.length);
  }

  /** Each list overwrites the one before. */
  *takeAll(): Generator<EdgeList> {
    const buffer = new ListBuffer();
    const { edges } = this;
    this.edges = new EdgeQueue(this.pool);
    for (const length of this.lengths.splice(0)) yield edges.take(length, buffer);
  }

  /** `visit` may change the lists. */
  forEach(visit: (list: EdgeList) => void): void {
    for (const list of this.takeAll()) {
      visit(list);
      this.push(list);
    }
  }
}

export function ones(count: number): Float64Array {
  return new Float64Array(count).fill(1);
}
