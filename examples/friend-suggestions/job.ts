// People you may know: for each person, the two others with whom they share the most friends without being friends.
// `--simple` keeps a friendship that is listed twice from counting twice.
//
//   superstep run examples/friend-suggestions/job.ts --edges examples/friend-suggestions/friendships.csv \
//     --vertices examples/friend-suggestions/people.csv --undirected --simple
import { defineJob } from 'superstep';

const SUGGESTIONS_EACH = 2;

export default defineJob<{ name: string }, number>((graph) => {
  const names = graph.vertices.mapValues((person) => person.name).toTable();

  // Each mutual friend makes one match. Only ids are counted, and the names join when the rows are few.
  const mutualFriends = graph
    .find('(person)-[]->(friend)-[]->(other); !(person)-[]->(other)', { distinct: true })
    .map(({ person, other }) => [[person.id, other.id], 1])
    .reduceByKey((a, b) => a + b);

  const best = mutualFriends
    .map(([[person, other], mutual]) => [person, { other, mutual }])
    .groupByKey()
    .flatMap(([person, candidates]) =>
      candidates
        .sort((a, b) => b.mutual - a.mutual || graph.compareIds(a.other, b.other))
        .slice(0, SUGGESTIONS_EACH)
        .map(({ other, mutual }) => ({ person, other, mutual })),
    );

  return best
    .map((row) => [row.other, row])
    .join(names)
    .map(([, [{ person, mutual }, suggestion]]) => [person, { suggestion, mutual }])
    .join(names)
    .map(([, [row, name]]) => ({ name, ...row }))
    .sortBy(({ name, mutual }) => [name, -mutual]);
});
