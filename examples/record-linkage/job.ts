// Record linkage: a matcher has scored pairs of customer records. Records that are linked by good scores, even
// through others, are one person. This writes each person's newest record, and how many records it stands for.
//
//   superstep run examples/record-linkage/job.ts --edges examples/record-linkage/scores.csv --weight score \
//     --vertices examples/record-linkage/customers.csv --param threshold=0.8
import { defineJob, wcc } from 'superstep';

interface Customer {
  id: string;
  name: string;
  email: string;
  updated: string;
}

/** The id settles a tie, so the choice does not depend on the order in which records are merged. */
function newer(a: Customer, b: Customer): Customer {
  if (a.updated === b.updated) return a.id < b.id ? a : b;
  return a.updated > b.updated ? a : b;
}

export default defineJob<Customer, number>(async (graph, params) => {
  const threshold = Number(params.threshold ?? 0.8);
  const people = await wcc(graph.subgraph({ epred: (pair) => pair.attr >= threshold }));

  return people.vertices
    .toTable()
    .join(graph.vertices.toTable())
    .map(([, [person, record]]) => [person, { newest: record, records: 1 }])
    .reduceByKey((a, b) => ({ newest: newer(a.newest, b.newest), records: a.records + b.records }))
    .map(([, { newest, records }]) => ({ id: newest.id, name: newest.name, email: newest.email, records }))
    .sortBy((person) => person.records, false);
});
