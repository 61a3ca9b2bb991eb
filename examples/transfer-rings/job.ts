// Round trips: money that leaves an account and comes back to it within four large transfers, each later than
// the one before.
//
//   superstep run examples/transfer-rings/job.ts --edges examples/transfer-rings/transfers.csv --edge-record \
//     --param least=10000
import { defineJob, type Edge } from 'superstep';

interface Transfer {
  amount: number;
  date: string;
}

/** A ring matches once from each of its accounts, but is in order only from the one that paid first. */
function isInOrder(ring: Edge<Transfer>[]): boolean {
  return ring.every((transfer, i) => i === 0 || ring[i - 1].attr.date < transfer.attr.date);
}

/** A walk may pass an account twice, as in a figure of eight. */
function visitsEachOnce(ring: Edge<Transfer>[]): boolean {
  return new Set(ring.map((transfer) => transfer.srcId)).size === ring.length;
}

export default defineJob<undefined, Transfer>((graph, params) => {
  const least = Number(params.least ?? 10_000);

  // Small transfers go first, so that the search never follows them.
  return graph
    .subgraph({ epred: (transfer) => transfer.attr.amount >= least })
    .find('(sender)-[ring*2..4]->(sender)')
    .filter(({ ring }) => isInOrder(ring) && visitsEachOnce(ring))
    .map(({ sender, ring }) => ({
      sender: sender.id,
      through: ring
        .slice(1)
        .map((transfer) => transfer.srcId)
        .join(' > '),
      started: ring[0].attr.date,
      sent: ring[0].attr.amount,
      returned: ring[ring.length - 1].attr.amount,
    }))
    .sortBy((ring) => ring.sent, false);
});
