import type { Aggregator, VertexContext } from '../../shared/api/pregel';
import { copyValue } from '../../shared/values/copy';
import type { Partition } from '../exchange/exchange';
import { degreesOf, type Edges } from '../storage/edges';
import { blame, during } from './blame';
import { ownResult } from './kernels/value-tools';

export type Aggregated = Record<string, unknown>;
export type Aggregators = Record<string, Aggregator<unknown>>;

interface Tally {
  merge: Aggregator<unknown>['merge'];
  empty: boolean;
  value: unknown;
}

export function initialTotals(aggregators: Aggregators): Aggregated {
  return Object.fromEntries(
    Object.entries(aggregators).map(([name, { initial }]) => [name, copyValue(initial)]),
  );
}

/** What one partition's vertex programs know of the superstep, and what they add to its aggregators. */
export class Context implements VertexContext<Aggregated> {
  superstep = 0;
  aggregated: Aggregated = {};
  /** The vertex that is running. */
  vertex = 0;
  readonly #aggregators: Aggregators;
  readonly #tallies = new Map<string, Tally>();
  readonly #outDegrees: Uint32Array;
  readonly #inDegrees: Uint32Array;

  constructor(edges: Edges, aggregators: Aggregators) {
    ({ outDegrees: this.#outDegrees, inDegrees: this.#inDegrees } = degreesOf(edges));
    this.#aggregators = aggregators;
    for (const [name, { merge }] of Object.entries(aggregators)) {
      this.#tallies.set(name, { merge, empty: true, value: undefined });
    }
  }

  get outDegree(): number {
    return this.#outDegrees[this.vertex];
  }

  get inDegree(): number {
    return this.#inDegrees[this.vertex];
  }

  readonly aggregate = (name: string, value: unknown): void => {
    const tally = this.#tallies.get(name);
    if (!tally) throw new Error(`there is no aggregator "${name}": declare it in \`aggregators\``);
    const own = copyValue(value);
    tally.value = tally.empty ? own : ownResult(tally.merge(tally.value, own), tally.value, own);
    tally.empty = false;
  };

  /** This superstep's totals, merged in partition order. */
  async totals(partition: Partition): Promise<Aggregated> {
    if (this.#tallies.size === 0) return {};
    const shares = await partition.share(this.#takeTallies());
    for (const [name, value] of shares.flat()) {
      try {
        this.aggregate(name, value);
      } catch (error) {
        throw blame(error, `the merge of the aggregator "${name}"`, during(this.superstep));
      }
    }
    return { ...initialTotals(this.#aggregators), ...Object.fromEntries(this.#takeTallies()) };
  }

  #takeTallies(): [string, unknown][] {
    const taken: [string, unknown][] = [];
    for (const [name, tally] of this.#tallies) {
      if (!tally.empty) taken.push([name, tally.value]);
      tally.empty = true;
    }
    return taken;
  }
}
