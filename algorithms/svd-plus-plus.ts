// SVD++: edges run from users to items and weigh the rating. Each vertex gets factors and a bias, such that a
// rating is about mean + user.bias + item.bias + user.factors · item.factors.
// Method: the paper's gradient steps, summed over all ratings and taken together. A user's factors are its own
// plus the implicit factors of the items it rated, divided by the root of their number.
// Koren, "Factorization meets the neighborhood: a multifaceted collaborative filtering model", 2008.
import type { Graph } from '../shared/api/graph';
import { JobError, UsageError } from '../shared/errors';
import {
  add,
  ANY_NUMBER,
  checkOptions,
  checkWeights,
  COUNT,
  NOT_NEGATIVE,
  numberThat,
  type ParameterTable,
  scramble,
} from './toolkit';

/** The names are those of GraphX's `SVDPlusPlus.Conf`. */
export interface SvdPlusPlusOptions {
  /** Factors a vertex. Default: 10. */
  rank?: number;
  /** Default: 20. */
  maxIters?: number;
  /** While training, predictions are raised to this. Default: no limit. */
  minVal?: number;
  /** While training, predictions are lowered to this. Default: no limit. */
  maxVal?: number;
  /** The learning rate of biases. Default: 0.007. */
  gamma1?: number;
  /** The learning rate of factors. Default: 0.007. */
  gamma2?: number;
  /** The regularisation of biases. Default: 0.005. */
  gamma6?: number;
  /** The regularisation of factors. Default: 0.015. */
  gamma7?: number;
  /** Default: 1. */
  seed?: number;
}

export interface LatentFactors {
  factors: number[];
  bias: number;
  /** The mean of all ratings: the same for every vertex. */
  mean: number;
}

export const SVD_PLUS_PLUS_PARAMETERS = {
  rank: { kind: COUNT, about: 'factors a vertex', default: 10 },
  maxIters: { kind: COUNT, about: 'gradient steps', default: 20 },
  minVal: { kind: ANY_NUMBER, about: 'the lowest rating' },
  maxVal: { kind: ANY_NUMBER, about: 'the highest rating' },
  gamma1: { kind: NOT_NEGATIVE, about: 'learning rate of biases', default: 0.007 },
  gamma2: { kind: NOT_NEGATIVE, about: 'learning rate of factors', default: 0.007 },
  gamma6: { kind: NOT_NEGATIVE, about: 'regularisation of biases', default: 0.005 },
  gamma7: { kind: NOT_NEGATIVE, about: 'regularisation of factors', default: 0.015 },
  seed: { kind: numberThat('a whole number', Number.isInteger), about: 'for the first factors', default: 1 },
} satisfies ParameterTable<SvdPlusPlusOptions>;

/** In the paper's letters: `own` is p or q, and `implicit` is an item's y. Users have no use for theirs. */
interface Model {
  bias: number;
  own: number[];
  implicit: number[];
  /** `own`, plus for a user what its items imply. */
  factors: number[];
  ratings: number;
}

/** A sum over `count` ratings. */
interface Gradient {
  count: number;
  bias: number;
  factors: number[];
}

export function checkSvdPlusPlusOptions(options: SvdPlusPlusOptions) {
  const checked = checkOptions('svd++', SVD_PLUS_PLUS_PARAMETERS, options);
  const { minVal = -Infinity, maxVal = Infinity } = checked;
  if (minVal > maxVal) throw new UsageError(`svd++: minVal (${minVal}) is above maxVal (${maxVal})`);
  return { ...checked, minVal, maxVal };
}

/** Factors and a bias for each user and item. */
export async function svdPlusPlus<V>(
  graph: Graph<V, number>,
  options: SvdPlusPlusOptions = {},
): Promise<Graph<LatentFactors, number>> {
  const settings = checkSvdPlusPlusOptions(options);
  await checkWeights('svd++', graph, 'finite');
  const [both] = await graph.inDegrees.innerJoin(graph.outDegrees, () => 0).top(1);
  if (both && graph.undirected)
    throw new JobError('svd++ needs a directed graph, with edges from users to items');
  if (both)
    throw new JobError(`svd++: vertex ${both[0]} is both a user and an item; give them different ids`);
  const total = (await graph.edges.map((edge) => edge.attr).reduce(add)) ?? 0;
  const mean = total / Math.max(1, await graph.numEdges());

  let model = withImplicitFactors(randomModel(graph, settings.rank, settings.seed));
  for (let i = 0; i < settings.maxIters; i++) model = withImplicitFactors(improve(model, mean, settings));

  const diverged = model.vertices.filter(
    (_id, { bias, factors }) => !Number.isFinite(bias + dot(factors, factors)),
  );
  if ((await diverged.count()) > 0)
    throw new JobError('svd++ diverged: lower gamma2, or scale the ratings down');
  return model.mapVertices((_id, { factors, bias }) => ({ factors, bias, mean }));
}

function randomModel<V>(graph: Graph<V, number>, rank: number, seed: number): Graph<Model, number> {
  return graph
    .outerJoinVertices(graph.vertices.ordinals(), (_id, _attr, ordinal) =>
      scramble(scramble(seed) + ordinal!),
    )
    .outerJoinVertices(graph.degrees, (_id, start, ratings = 0) => {
      const own = Array.from(
        { length: rank },
        (_, i) => (scramble(start + i) / 2 ** 32 - 0.5) / Math.sqrt(rank),
      );
      return { bias: 0, own, implicit: own.map(() => 0), factors: own, ratings };
    });
}

function withImplicitFactors(model: Graph<Model, number>): Graph<Model, number> {
  const implied = model.aggregateMessages<number[]>(
    (edge) => edge.sendToSrc(edge.dstAttr.implicit),
    (a, b) => plus(a, b, 1),
  );
  return model.outerJoinVertices(implied, (_id, vertex, sum) => ({
    ...vertex,
    factors: sum ? plus(vertex.own, sum, 1 / Math.sqrt(vertex.ratings)) : vertex.own,
  }));
}

function improve(
  model: Graph<Model, number>,
  mean: number,
  { minVal, maxVal, gamma1, gamma2, gamma6, gamma7 }: ReturnType<typeof checkSvdPlusPlusOptions>,
): Graph<Model, number> {
  const gradients = model.aggregateMessages<Gradient>((edge) => {
    const { srcAttr: user, dstAttr: item } = edge;
    const predicted = mean + user.bias + item.bias + dot(user.factors, item.factors);
    const error = edge.attr - Math.min(maxVal, Math.max(minVal, predicted));
    edge.sendToSrc({ count: 1, bias: error, factors: item.factors.map((factor) => error * factor) });
    edge.sendToDst({ count: 1, bias: error, factors: user.factors.map((factor) => error * factor) });
  }, addGradients);
  // Each rating of a user moves the implicit factors of all that user's items.
  const implicitGradients = model
    .outerJoinVertices(gradients, (_id, _vertex, gradient) => gradient!)
    .aggregateMessages<Gradient>((edge) => {
      const { count, factors } = edge.srcAttr;
      edge.sendToDst({ count, bias: 0, factors: factors.map((factor) => factor / Math.sqrt(count)) });
    }, addGradients);

  const descend = (factors: number[], { count, factors: slope }: Gradient) =>
    plus(factors, plus(slope, factors, -gamma7 * count), stepSize(gamma2, count));
  return model
    .joinVertices(gradients, (_id, vertex, gradient) => ({
      ...vertex,
      bias:
        vertex.bias +
        stepSize(gamma1, gradient.count) * (gradient.bias - gamma6 * gradient.count * vertex.bias),
      own: descend(vertex.own, gradient),
    }))
    .joinVertices(implicitGradients, (_id, item, gradient) => ({
      ...item,
      implicit: descend(item.implicit, gradient),
    }));
}

/** A popular item's many steps, all taken from the same point, would overshoot: together they go a quarter way. */
function stepSize(rate: number, count: number): number {
  return Math.min(rate, 0.25 / count);
}

function addGradients(a: Gradient, b: Gradient): Gradient {
  return { count: a.count + b.count, bias: a.bias + b.bias, factors: plus(a.factors, b.factors, 1) };
}

function plus(a: number[], b: number[], times: number): number[] {
  return a.map((value, i) => value + times * b[i]);
}

function dot(a: number[], b: number[]): number {
  return a.reduce((sum, value, i) => sum + value * b[i], 0);
}
