import type { Partition } from '../exchange/exchange';
import { sidesRead } from './partition/sides';
import type { Edges } from '../storage/edges';
import { ValuesBuilder, readerOf, resizedValues } from '../storage/values';
import type { Vertices } from '../storage/vertices';
import { everyEdge } from './active-edges';
import type { Messaging } from './edge-scan';
import type { Mailbox } from './mailbox';
import { Messenger } from './messenger';
import { mirrorValues } from './partition/mirrors';

/** One round of messages over all edges, outside any run of supersteps. */
export async function aggregateMessages(
  partition: Partition,
  vertices: Vertices,
  edges: Edges,
  messaging: Messaging,
): Promise<Vertices> {
  const values = await mirrorValues(partition, edges.topology, vertices, sidesRead(messaging.reads, edges));
  const messenger = new Messenger(partition, edges, messaging);
  messenger.scan(values, everyEdge(edges));
  await messenger.exchange();
  const result = received(messenger.mailbox, vertices.values.length);
  messenger.close();
  return result;
}

function received({ waiting, messages }: Mailbox, vertexCount: number): Vertices {
  const present = new Uint8Array(vertexCount);
  const receivers = waiting.list();
  for (let i = 0; i < receivers.length; i++) present[receivers[i]] = 1;
  if (!Array.isArray(messages)) return { values: resizedValues(messages, vertexCount), present };
  const values = new ValuesBuilder(vertexCount);
  const read = readerOf(messages);
  for (const vertex of receivers) values.set(vertex, read(vertex));
  return { values: values.build(), present };
}
