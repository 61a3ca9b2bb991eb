// The values and messages of the two-hop program: for each vertex heard of, the hops its name may still travel.
export type Hops<Id> = Map<Id, number>;

/** The entries of `from` that `known` lacks, one hop further on. */
export function offer<Id>(from: Hops<Id>, known: Hops<Id>): Hops<Id> {
  const news: Hops<Id> = new Map();
  for (const [id, left] of from) if (!known.has(id)) news.set(id, left - 1);
  return news;
}

export function union<Id>(into: Hops<Id>, other: Hops<Id>): Hops<Id> {
  for (const [id, left] of other) if (left < (into.get(id) ?? Infinity)) into.set(id, left);
  return into;
}
