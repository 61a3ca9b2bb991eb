import type { Partition } from '../exchange/exchange';
import type { Edges } from '../storage/edges';
import type { Values } from '../storage/values';
import type { Selections } from './active-edges';
import { CompiledLoops } from './compiled-loops';
import { EdgeScan, type Messaging } from './edge-scan';
import { Mailbox } from './mailbox';

/** Sends one operator's messages along a partition's edges, and brings them to their owners' mailboxes. */
export class Messenger {
  readonly mailbox: Mailbox;
  readonly compiled: CompiledLoops;
  private inJavaScript?: EdgeScan;

  constructor(
    partition: Partition,
    private readonly edges: Edges,
    private readonly messaging: Messaging,
  ) {
    this.compiled = new CompiledLoops(edges, messaging);
    const { workspace } = this.compiled;
    const memory = workspace && {
      waiting: workspace.waiting,
      numbers: workspace.columns('messages', {}) as Float64Array,
    };
    this.mailbox = new Mailbox(partition, edges.topology, messaging, memory);
  }

  /** Runs `sendMsg`. `values` are by slot; it returns them, because it may have moved them. */
  scan(values: Values, selections: Selections): Values {
    const held = this.compiled.scan(values, selections, this.mailbox);
    if (held) return held;
    this.inJavaScript ??= new EdgeScan(this.edges, this.mailbox, this.messaging);
    this.inJavaScript.run(values, selections);
    return values;
  }

  exchange(): Promise<void> {
    return this.mailbox.exchange((letters) => this.compiled.deliver(letters, this.mailbox));
  }

  /** The mailbox, and the values that `scan` returned, may not be used afterwards. */
  close(): void {
    this.compiled.close();
  }
}
