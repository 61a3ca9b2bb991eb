import type { Graph } from '../../shared/api/graph';
import type { MergeMsg } from '../../shared/api/pregel';
import type { CollectOptions } from '../../shared/api/sets';
import { BUILD_GRAPH, type Key, type SortKey, type Table } from '../../shared/api/table';
import { JobError } from '../../shared/errors';
import { copyValue } from '../../shared/values/copy';
import { estimateBytes } from '../../shared/values/size';
import { blame, blaming } from '../engine/blame';
import { isolated } from '../engine/isolation';
import { KEEP_FIRST, mergerOf, type Merger } from '../engine/merger';
import { eachGroup, eachJoined } from '../engine/tables/groups';
import { checkPair, keyOfValue, showRow, type Pair } from '../engine/tables/keys';
import { byFirstMember, comparing, inOrder, NATURAL, type Order } from '../engine/tables/order';
import { reducedByKey, sortedByKey, sortedRows, type Feed } from '../engine/tables/shuffle';
import { sum, type Partition } from '../exchange/exchange';
import { drain, RowStore, type Pull, type StoredRows } from '../storage/row-store';
import { Best, checkCollectSize, collectLimit, Reduction } from './actions';
import { checkCount, checkOptionalReturning, checkReturning, wrongArgument } from './arguments';
import { builtGraph } from './new-graphs';
import { plainSource, storedSource, through, type RowSource, type RowStep } from './row-source';
import type { Runtime } from './runtime';
import type { Part, Stage } from './stages';
import { checkKeyKinds, checkRowCallback, fieldPicker, rowsOf, sortKeyOf } from './table-callbacks';

/** What is known of a table without computing it. */
export interface TableTraits {
  /** `sortBy` has ordered the rows: within each partition, and from one partition to the next. */
  isSorted?: boolean;
  /** Every row is a record with just these. */
  fields?: string[];
}

const compareNaturally = comparing(NATURAL);

export class LazyTable<T> implements Table<T> {
  constructor(
    private readonly runtime: Runtime,
    private readonly source: RowSource,
    readonly traits: TableTraits = {},
    private readonly steps: RowStep[] = [],
  ) {}

  get stages(): Stage<Part>[] {
    return this.source.stages;
  }

  /** For the digest of the job's operators. */
  get signature(): string {
    return [this.source.name, ...this.steps.map(({ kind }) => kind)].join();
  }

  /** One partition's rows, given its parts of `stages`. */
  feed(partition: Partition, parts: Part[]): Feed<T> {
    return (take) => this.source.feed(partition, parts, this.steps, take as (row: unknown) => void);
  }

  /** The same, for an operator that needs rows of `[key, value]`. */
  pairs(operator: string, partition: Partition, parts: Part[]): Feed<Pair> {
    return (take) =>
      this.feed(
        partition,
        parts,
      )((row) => {
        checkPair(operator, row);
        take(row);
      });
  }

  map<U>(map: (row: T) => U): Table<U> {
    return this.withStep({ kind: 'map', callback: map });
  }

  flatMap<U>(map: (row: T) => Iterable<U>): Table<U> {
    return this.withStep({ kind: 'flatMap', callback: map });
  }

  filter(keep: (row: T) => boolean): Table<T> {
    return this.withStep({ kind: 'filter', callback: keep }, this.traits.fields);
  }

  select<Field extends keyof T & string>(...fields: Field[]): Table<Pick<T, Field>> {
    return this.mappedByEngine(fieldPicker(fields), { ...this.traits, fields });
  }

  distinct(): Table<T> {
    const keyed = this.mappedByEngine((row) => [keyOfValue(row), row]);
    const kept = keyed.reduced('distinct', KEEP_FIRST);
    return kept.mappedByEngine(([, row]) => row, { fields: this.traits.fields });
  }

  union<U>(other: Table<U>): LazyTable<T | U> {
    const tables = [this, checkedTable('union', other)];
    const { length } = this.stages;
    const source = plainSource(
      `(${tables.map(({ signature }) => signature).join(' union ')})`,
      tables.flatMap(({ stages }) => stages),
      async (partition, parts, take) => {
        await tables[0].feed(partition, parts.slice(0, length))(take);
        await tables[1].feed(partition, parts.slice(length))(take);
      },
    );
    const [own, theirs] = tables.map(({ traits }) => traits.fields);
    return new LazyTable(this.runtime, source, { fields: String(own) === String(theirs) ? own : undefined });
  }

  sortBy(key: (row: T) => SortKey, ascending = true): Table<T> {
    checkReturning(this.runtime, 'the first argument of sortBy', key);
    if (key.length > 1)
      throw new JobError('sortBy takes a function that gives the key of one row, not one that compares two');
    if (typeof ascending !== 'boolean')
      throw wrongArgument('the second argument of sortBy', 'true or false', ascending);
    const order = byFirstMember(ascending, this.traits.isSorted ? undefined : compareNaturally);
    const sorted = this.mappedByEngine(sortKeyOf(key)).sortedIn(order, ascending);
    return new LazyTable<Pair>(this.runtime, storedSource(sorted)).mappedByEngine(([, row]) => row, {
      ...this.traits,
      isSorted: true,
    });
  }

  cache(): LazyTable<T> {
    return new LazyTable(this.runtime, storedSource(this.cached()), this.traits);
  }

  reduceByKey<K extends Key, V>(merge: MergeMsg<V>): Table<[K, V]> {
    checkReturning(this.runtime, 'the argument of reduceByKey', merge);
    const merger = mergerOf(
      'reduceByKey',
      merge as MergeMsg<unknown>,
      (key) => ` on the key ${showRow(key)}`,
    );
    return this.reduced('reduceByKey', merger) as never;
  }

  groupByKey<K extends Key, V>(): Table<[K, V[]]> {
    const compare = this.traits.isSorted ? undefined : compareNaturally;
    const source = plainSource(
      'groups',
      [this.byKey('groupByKey')],
      (_partition, [{ rows }]: [StoredRows], take) => eachGroup(rows.reader(), compare, take),
    );
    return new LazyTable(this.runtime, source);
  }

  join<K extends Key, V, W>(other: Table<readonly [Key, W]>): Table<[K, [V, W]]> {
    return this.joined('join', other);
  }

  leftOuterJoin<K extends Key, V, W>(other: Table<readonly [Key, W]>): Table<[K, [V, W | undefined]]> {
    return this.joined('leftOuterJoin', other);
  }

  [BUILD_GRAPH](vertices: unknown): Graph<unknown, unknown> {
    return builtGraph(this.runtime, this, vertices);
  }

  count(): Promise<number> {
    return this.action(
      ['count'],
      async (partition, parts) => {
        if (this.source.count) return this.source.count(partition, parts, this.steps);
        let count = 0;
        await this.feed(partition, parts)(() => count++);
        return count;
      },
      sum,
    );
  }

  reduce<R>(merge: MergeMsg<R>): Promise<R | undefined> {
    checkReturning(this.runtime, 'the argument of reduce', merge);
    return this.action(
      ['reduce'],
      async (partition, parts) => {
        const reduction = new Reduction(merge);
        await this.feed(partition, parts)((row) => blaming('reduce', () => reduction.add(row)));
        return reduction.result;
      },
      (results) => new Reduction(merge).finish(results) as R | undefined,
    );
  }

  top(count: number, compare?: (a: T, b: T) => number): Promise<T[]> {
    checkOptionalReturning(this.runtime, 'the second argument of top', compare);
    if (compare?.length === 1)
      throw new JobError('top takes a function that compares two rows, not one that gives the key of one');
    const own = compare && isolated(compare);
    return this.first('top', count, (a, b) => {
      try {
        return own ? own(b, a) || compareNaturally(a, b) : compareNaturally(b, a);
      } catch (error) {
        throw blame(error, 'top');
      }
    });
  }

  take(count: number): Promise<T[]> {
    return this.first('take', count, this.traits.isSorted ? () => 0 : compareNaturally);
  }

  collect(options?: CollectOptions): Promise<T[]> {
    const limits = { rows: collectLimit(options), bytes: this.runtime.threadBudgetBytes };
    return this.action(
      ['collect', limits.rows],
      async (partition, parts) => {
        const kept: T[] = [];
        const size = { rows: 0, bytes: 0 };
        await this.feed(
          partition,
          parts,
        )((row) => {
          size.bytes += estimateBytes(row);
          if (++size.rows <= limits.rows && size.bytes <= limits.bytes) kept.push(row);
        });
        await checkCollectSize(partition, size, limits);
        return kept;
      },
      (shares) => {
        const rows = copyValue(shares.flat());
        return this.traits.isSorted ? rows : inOrder(rows, compareNaturally);
      },
    );
  }

  /** The rows in the order in which they leave the engine. */
  storedInOrder(): Stage<StoredRows> {
    return this.traits.isSorted ? this.cached() : this.sortedIn(NATURAL);
  }

  /** Without the copies that a user's callback may need. */
  private mappedByEngine<U = Pair>(map: (row: T) => unknown, traits: TableTraits = {}): LazyTable<U> {
    const source: RowSource = {
      name: `(${this.signature})`,
      stages: this.stages,
      feed: (partition, parts, steps, take) => {
        const next = through(steps, take);
        return this.feed(partition, parts)((row) => next(map(row)));
      },
    };
    return new LazyTable(this.runtime, source, traits);
  }

  private withStep<U>(step: RowStep, fields?: string[]): Table<U> {
    checkRowCallback(this.runtime, step);
    return new LazyTable(this.runtime, this.source, { ...this.traits, fields }, [...this.steps, step]);
  }

  private stored(
    details: unknown[],
    fill: (partition: Partition, parts: Part[], rows: RowStore) => Promise<void> | void,
  ): Stage<StoredRows> {
    return this.runtime.stage([...details, this.signature], this.stages, async (partition, ...parts) => {
      const rows = new RowStore();
      await fill(partition, parts, rows);
      return { rows };
    });
  }

  private cached(): Stage<StoredRows> {
    return this.stored(['cache'], (partition, parts, rows) =>
      this.feed(partition, parts)((row) => rows.push(row)),
    );
  }

  private shuffled(details: unknown[], shuffle: (partition: Partition, parts: Part[]) => Promise<Pull>) {
    return this.stored(details, async (partition, parts, rows) =>
      drain(await shuffle(partition, parts), (row) => rows.push(row)),
    );
  }

  private reduced(operator: string, merger: Merger<Key>): LazyTable<Pair> {
    const stage = this.shuffled([operator], (partition, parts) =>
      reducedByKey(partition, this.pairs(operator, partition, parts), merger, this.runtime.roomBytes),
    );
    return new LazyTable(this.runtime, storedSource(stage));
  }

  private byKey(operator: string): Stage<StoredRows> {
    return this.shuffled([operator], (partition, parts) =>
      sortedByKey(partition, this.pairs(operator, partition, parts), this.runtime.roomBytes),
    );
  }

  private sortedIn(order: Order, ...details: unknown[]): Stage<StoredRows> {
    return this.shuffled(['sort', ...details], (partition, parts) =>
      sortedRows(partition, this.feed(partition, parts), order, this.runtime.roomBytes),
    );
  }

  private joined<Row>(operator: string, other: unknown): Table<Row> {
    const { runtime } = this;
    const sides = [this, checkedTable(operator, other)].map((table) => table.byKey(operator));
    const source = plainSource(operator, sides, async (partition, parts: StoredRows[], take) => {
      await checkKeyKinds(runtime, partition, operator, parts);
      const readers = parts.map(({ rows }) => rows.reader());
      eachJoined(readers, operator === 'leftOuterJoin', runtime.roomBytes, take);
    });
    return new LazyTable(runtime, source);
  }

  /** Of equal rows, the earlier comes first. */
  private first(name: string, count: number, compare: (a: T, b: T) => number): Promise<T[]> {
    checkCount(`the first argument of ${name}`, 0, count);
    const byRow = (a: [T], b: [T]): number => compare(a[0], b[0]);
    return this.action(
      [name, count],
      async (partition, parts) => {
        const best = new Best(count, byRow);
        await this.feed(partition, parts)((row) => best.add([row]));
        return best.list();
      },
      (lists) =>
        lists
          .flat()
          .sort(byRow)
          .slice(0, count)
          .map(([row]) => copyValue(row)),
    );
  }

  private action<Share, Answer>(
    [name, ...details]: [name: string, ...unknown[]],
    share: (partition: Partition, parts: Part[]) => Promise<Share>,
    combine: (shares: Share[]) => Answer,
  ): Promise<Answer> {
    const answer = this.runtime.action(
      [`table.${name}`, ...details, this.signature],
      this.stages,
      (partition, ...parts) => share(partition, parts),
      combine,
    );
    return this.runtime.promises.give(name, answer);
  }
}

/** A table of the rows of an array, which every partition has. */
export function parallelized<T>(runtime: Runtime, given: Iterable<T>): LazyTable<T> {
  const rows = rowsOf(given);
  const source = plainSource(`${rows.length} rows`, [], ({ number, count }, _parts, take) => {
    const cut = (partition: number): number => Math.ceil((partition * rows.length) / count);
    for (let i = cut(number); i < cut(number + 1); i++) take(rows[i]);
  });
  return new LazyTable(runtime, source);
}

function checkedTable(operator: string, given: unknown): LazyTable<unknown> {
  if (given instanceof LazyTable) return given;
  const name = `the argument of ${operator}`;
  if ('toTable' in Object(given)) throw new JobError(`${name} must be a table: call toTable() on it`);
  if (Symbol.iterator in Object(given))
    throw new JobError(`${name} must be a table: graph.parallelize(rows) makes one of an array or a Map`);
  throw wrongArgument(name, 'a table', given);
}
