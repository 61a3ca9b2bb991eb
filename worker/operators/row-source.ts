// A table is a source of rows and the callbacks that they then pass through. Neither stores anything.
import { readsOf, READS_ALL, type Reads } from '../compiler/reads';
import { blame } from '../engine/blame';
import { isolated } from '../engine/isolation';
import { rowStepKernel, type StepKind } from '../engine/kernels/row-step';
import { callbackKey, specialize } from '../engine/kernels/specialize';
import { VALUE_TOOLS } from '../engine/kernels/value-tools';
import { showRow } from '../engine/tables/keys';
import type { Partition } from '../exchange/exchange';
import { drain, type StoredRows } from '../storage/row-store';
import type { Part, Stage } from './stages';

export type Take = (row: unknown) => void;

export interface RowStep {
  kind: StepKind;
  callback: (row: never) => unknown;
}

export interface RowSource {
  /** For the digest of the job's operators. */
  readonly name: string;
  readonly stages: Stage<Part>[];
  /** Puts one partition's rows through the steps, and hands on what comes of them. It may make exchanges. */
  feed(partition: Partition, parts: Part[], steps: RowStep[], take: Take): void | Promise<void>;
  /** The same for their number, if the source knows a faster way. */
  count?(partition: Partition, parts: Part[], steps: RowStep[]): Promise<number>;
}

/** A source that takes no interest in the steps. */
export function plainSource<Parts extends Part[]>(
  name: string,
  stages: Stage<Part>[],
  feed: (partition: Partition, parts: Parts, take: Take) => void | Promise<void>,
): RowSource {
  return {
    name,
    stages,
    feed: (partition, parts, steps, take) => feed(partition, parts as Parts, through(steps, take)),
  };
}

export function storedSource(stage: Stage<StoredRows>): RowSource {
  return plainSource('stored', [stage], (_partition, [{ rows }]: [StoredRows], take) =>
    drain(rows.reader(), take),
  );
}

export function through(steps: RowStep[], take: Take): Take {
  return steps.reduceRight(
    (next: Take, { kind, callback }) =>
      specialize(
        rowStepKernel,
        kind + callbackKey(callback),
        kind,
        VALUE_TOOLS,
      )(isolated(callback as (row: unknown) => unknown), next, (error, row) =>
        blame(error, kind, ` on the row ${showRow(row)}`),
      ),
    take,
  );
}

/** What the steps, and whatever comes after them, may read of an edge that is the source's row. */
export function readsOfSteps(steps: RowStep[]): Reads[] {
  const firstMap = steps.findIndex(({ kind }) => kind !== 'filter');
  const reads = (firstMap < 0 ? steps : steps.slice(0, firstMap + 1)).map(({ callback }) =>
    readsOf(callback),
  );
  return firstMap < 0 ? [READS_ALL] : reads;
}
