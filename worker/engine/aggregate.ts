import type { Partition } from '../exchange/exchange';
import type { Edges } from '../storage/edges';
import { mirrorValues } from './partition/mirrors';
import type { Vertices } from '../storage/vertices';
import { EVERY_EDGE } from './active-edges';
import { EdgeScan, type Messaging } from './edge-scan';
import { Mailbox } from './mailbox';
import { sidesRead } from '../compiler/reads';

/** One round of messages over all edges, outside any run of supersteps. */
export async function aggregateMessages(
  partition: Partition,
  vertices: Vertices,
  edges: Edges,
  messaging: Messaging,
): Promise<Vertices> {
  const values = await mirrorValues(partition, edges.topology, vertices, sidesRead(messaging.reads, edges));
  const mailbox = new Mailbox(partition, edges.topology, messaging);
  const scan = new EdgeScan(edges, values, mailbox, messaging);
  scan.run(EVERY_EDGE);
  scan.close();
  await mailbox.exchange();
  const present = new Uint8Array(vertices.values.length);
  const receivers = mailbox.waiting.list();
  for (let i = 0; i < receivers.length; i++) present[receivers[i]] = 1;
  return { values: mailbox.messages.slice(0, present.length), present };
}
