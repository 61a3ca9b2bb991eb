import { scramble } from './toolkit';

/**
 * A lone vote is a bare label, so that an edge allocates nothing. More are a label, how often it came, and the
 * other votes: once communities form most votes agree, and the list stays short.
 */
export type Votes = number | number[];

/** May change `into`. */
export function mergeVotes(into: Votes, more: Votes): Votes {
  const votes = typeof into === 'number' ? [into, 1] : into;
  if (typeof more === 'number') {
    if (more === votes[0]) votes[1]++;
    else votes.push(more);
    return votes;
  }
  for (let i = 0; i < more[1]; i++) mergeVotes(votes, more[0]);
  for (let i = 2; i < more.length; i++) mergeVotes(votes, more[i]);
  return votes;
}

/** A hash table of labels and their counts, reused because a Map for each vertex costs more than the counting. */
let table = new Float64Array(0);

/** The commonest label, and the smallest on a tie. */
export function winner(votes: Votes): number {
  if (typeof votes === 'number') return votes;
  const slots = 2 << (32 - Math.clz32(votes.length));
  if (table.length < 2 * slots) table = new Float64Array(2 * slots);
  table.fill(0, 0, 2 * slots);

  let best = votes[0];
  let bestCount = votes[1];
  for (let i = 2; i < votes.length; i++) {
    const label = votes[i];
    let slot = scramble(label ^ (label / 2 ** 32)) & (slots - 1);
    while (table[2 * slot + 1] > 0 && table[2 * slot] !== label) slot = (slot + 1) & (slots - 1);
    table[2 * slot] = label;
    const count = ++table[2 * slot + 1];
    if (count > bestCount || (count === bestCount && label < best)) {
      best = label;
      bestCount = count;
    }
  }
  return best;
}

/** A label and its vote's weight, then the next label and so on. */
export type WeightedVotes = number[];

/** May change `into`. */
export function mergeWeightedVotes(into: WeightedVotes, more: WeightedVotes): WeightedVotes {
  for (const number of more) into.push(number);
  return into;
}

/** The label with the most weight, and the smallest on a tie. */
export function heaviest(votes: WeightedVotes): number {
  // Weights are added in rising order, so that rounding cannot make the winner depend on the partitions.
  const order = Array.from({ length: votes.length / 2 }, (_, vote) => 2 * vote);
  order.sort((a, b) => votes[a] - votes[b] || votes[a + 1] - votes[b + 1]);
  let best = votes[0];
  let bestWeight = 0;
  let weight = 0;
  order.forEach((at, i) => {
    weight = (i > 0 && votes[order[i - 1]] === votes[at] ? weight : 0) + votes[at + 1];
    if (weight > bestWeight) [best, bestWeight] = [votes[at], weight];
  });
  return best;
}
