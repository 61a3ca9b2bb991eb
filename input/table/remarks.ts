import type { VertexId } from '../../shared/ids';
import type { RowBatcher } from '../batches';
import { EMPTY_WEIGHT, type Reading } from '../graph-file';
import { BadRow, shown, type RowError } from '../text/rows';
import { isMissingId } from './missing';

/** Knows where a position is, be it a byte offset or a row's number. */
export interface Locator {
  /** The message, after the file and the line or row. */
  locate(at: number, message: string): string | Promise<string>;
}

/** What a slice's rows give cause to tell the user. Of each kind of remark, only the first is kept. */
export class Remarks {
  private readonly first = new Map<string, { at: number; message: string }>();
  private skipped = 0;

  constructor(
    private readonly locator: Locator,
    private readonly reading: Reading,
    /** How --weight would name the weight column. */
    private readonly weightOption = '3',
  ) {}

  has(kind: string): boolean {
    return this.first.has(kind);
  }

  add(kind: string, at: number, message: string): void {
    if (!this.first.has(kind)) this.first.set(kind, { at, message });
  }

  /** Counts a bad row if the user has asked to skip such rows. Throws anything else. */
  readonly skipOrThrow = (error: unknown): void => {
    if (!(error instanceof BadRow && this.reading.skipBadRows)) throw error;
    this.skipped++;
    this.add('skipped', error.offset, error.fault);
  };

  /**
   * Throws BadRow for an edge that lacks an end; an end that is there stays a vertex. A word such as NA may also be
   * a name, so it counts as missing only when bad rows are skipped.
   */
  checkEnds(at: number, src: VertexId, dst: VertexId, batcher: RowBatcher): void {
    if (!isMissingId(src) && !isMissingId(dst)) return;
    const word = String(isMissingId(src) ? src : dst);
    if (src !== '' && dst !== '' && !this.reading.skipBadRows) {
      const advice = 'it is read as a vertex, and --skip-bad-rows leaves such rows out';
      return this.add('missing', at, `the id ${shown(word)} may stand for a missing value; ${advice}`);
    }
    for (const end of [src, dst]) if (!isMissingId(end)) batcher.vertex(end);
    const fault = src === '' || dst === '' ? 'an id is empty' : 'an id is missing';
    throw new BadRow(at, `${fault} in the edge ${shown(String(src))} → ${shown(String(dst))}`);
  }

  /** An empty weight matters only to a job that reads weights. If this is known to be one, the row is bad. */
  emptyWeight(at: number, src: VertexId, dst: VertexId, batcher: RowBatcher): void {
    const { skipBadRows, needsWeights } = this.reading;
    if (!(skipBadRows && needsWeights)) {
      if (this.has('weight')) return;
      const option = needsWeights ? '' : `--weight ${this.weightOption} `;
      this.add('weight', at, `${EMPTY_WEIGHT}; ${option}--skip-bad-rows leaves such rows out`);
      return;
    }
    batcher.vertex(src);
    batcher.vertex(dst);
    throw new BadRow(at, 'the weight is empty');
  }

  /** A cell that is no number stops the run. In a column that was only guessed to be the weight, it counts as empty. */
  noWeight(error: RowError, isGuess = false): number {
    if (!isGuess || this.reading.needsWeights) throw error;
    this.add('weight', error.offset, error.message);
    return NaN;
  }

  async report(): Promise<void> {
    const { summary } = this.reading;
    if (this.skipped > 0) summary.skippedRows = (summary.skippedRows ?? 0) + this.skipped;
    for (const [kind, { at, message }] of this.first) {
      if (kind === 'weight') summary.missingWeight ??= await this.locator.locate(at, message);
      else (summary.remarks ??= {})[kind] ??= await this.locator.locate(at, message);
    }
  }
}
