import { InputError } from '../../shared/errors';
import type { Column } from '../../shared/values/column';
import { scanKernel, type EdgeRuns, type RowFilter, type ScanFrame, type ScanKernel } from './kernels/scan';
import { specialize, withRoomToInline } from './kernels/specialize';
import type { Edges } from '../storage/edges';
import { blame, onEdge, showId } from './blame';
import type { Combining, Mailbox } from './mailbox';
import { isLight, type Reads } from '../compiler/reads';

/** How an operator sends messages along edges. */
export interface Messaging extends Combining {
  sendMsg: ScanFrame['sendMsg'];
  reads: Reads;
}

/** Runs an operator's `sendMsg` over one partition's edges, into a mailbox. */
export class EdgeScan implements ScanFrame {
  readonly flipped: boolean;
  readonly gaps: boolean;
  readonly offsets: Uint32Array;
  readonly columns: Uint32Array;
  readonly ids: Column;
  readonly attrs: Column | undefined;
  readonly sendMsg: ScanFrame['sendMsg'];
  private readonly kernel: ScanKernel;

  constructor(
    private readonly edges: Edges,
    /** By slot. */
    readonly values: Column,
    readonly mailbox: Mailbox,
    { key, sendMsg, reads, observed }: Messaging,
  ) {
    ({ offsets: this.offsets, columns: this.columns, ids: this.ids } = edges.topology);
    this.attrs = edges.attrs;
    this.sendMsg = sendMsg;
    this.flipped = edges.flipped;
    this.gaps = edges.missingWeight !== undefined;
    this.kernel = specialize(
      scanKernel,
      JSON.stringify([reads, observed, key]),
      { ...reads, light: isLight(sendMsg) },
      mailbox.kernel,
      showId,
      this,
    );
  }

  run(selected: RowFilter | EdgeRuns): void {
    withRoomToInline(() => this.kernel.scan(this, selected));
  }

  close(): void {
    this.kernel.release();
  }

  blameSend(error: unknown, row: number, column: number): Error {
    const [src, dst] = this.flipped ? [row, column] : [column, row];
    return blame(error, 'sendMsg', onEdge(this.ids[src], this.ids[dst], this.mailbox.superstep));
  }

  missingWeightError(): Error {
    return new InputError(this.edges.missingWeight!);
  }
}
