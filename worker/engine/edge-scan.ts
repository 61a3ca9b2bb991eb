import { InputError } from '../../shared/errors';
import type { Reads } from '../compiler/reads';
import type { Edges } from '../storage/edges';
import { readerOf, type Reader, type Values } from '../storage/values';
import type { Selections } from './active-edges';
import { blame, onEdge, showId } from './blame';
import { copyingReader, LentValues } from './isolation';
import { edgeLoop, type EdgeLoop } from './kernels/edge-loop';
import { scanKernel, type ScanFrame, type ScanKernel } from './kernels/scan';
import { specialize } from './kernels/specialize';
import { VALUE_TOOLS } from './kernels/value-tools';
import type { Combining, Mailbox } from './mailbox';

/** How an operator sends messages along edges. */
export interface Messaging extends Combining {
  sendMsg: ScanFrame['sendMsg'];
  reads: Reads;
  /** `sendMsg` may change what it reads. */
  mayChange: boolean;
  /** Set by `--check`, under which that is one of its warnings, and not an error. */
  warn?: (mistake: string, text: string) => void;
}

/** Runs an operator's `sendMsg` over one partition's edges as JavaScript, into a mailbox. */
export class EdgeScan {
  private readonly eachEdge: EdgeLoop;
  private readonly visitorFor: ScanKernel;

  constructor(
    private readonly edges: Edges,
    private readonly mailbox: Mailbox,
    private readonly messaging: Messaging,
  ) {
    const { reads, observed } = messaging;
    const key = JSON.stringify([reads, observed, mailbox.kernel.listing, messaging.key]);
    this.eachEdge = specialize(edgeLoop, key);
    this.visitorFor = specialize(scanKernel, key, reads, mailbox.kernel, VALUE_TOOLS, showId);
  }

  /** `values` are by slot. */
  run(values: Values, selections: Selections): void {
    const { mailbox } = this;
    const { topology, flipped, missingWeight } = this.edges;
    const { ids } = topology;
    const { mayChange, warn } = this.messaging;
    const lent = new LentValues(values, mayChange);
    mailbox.unpack();
    const frame: ScanFrame = {
      mailbox,
      flipped,
      ids,
      readValue: lent.read,
      readAttr: readOne,
      gaps: missingWeight !== undefined,
      sendMsg: this.messaging.sendMsg,
      missingWeightError: () => new InputError(missingWeight!),
    };
    const visitor = this.visitorFor(frame);
    try {
      for (const { rows, attrs, numbers } of selections()) {
        const read = attrReader(attrs?.values, mayChange);
        frame.readAttr = attrs && numbers ? (edge) => read(numbers[edge]) : read;
        this.eachEdge(rows, visitor);
      }
    } catch (error) {
      const [src, dst] = flipped ? [visitor.row, visitor.neighbor] : [visitor.neighbor, visitor.row];
      throw blame(error, 'sendMsg', onEdge(ids[src], ids[dst], mailbox.superstep));
    }
    const damage = lent.damage('sendMsg', ids);
    if (damage && !warn) throw damage;
    if (damage) warn?.('changed input', damage.message);
  }
}

const readOne: Reader = () => 1;

export function attrReader(attrs: Values | undefined, copies = false): Reader {
  if (!attrs) return readOne;
  return copies && Array.isArray(attrs) ? copyingReader(readerOf(attrs)) : readerOf(attrs);
}
