import * as algorithms from '../../algorithms';
import { builtinJob, listBuiltins } from '../../algorithms/catalog';

test('every algorithm is listed with its parameters', () => {
  const listed = listBuiltins().map(({ name, parameters }) => [name, ...parameters.map(({ name }) => name)]);
  expect(listed.map((words) => words.join(' '))).toEqual([
    'sssp source paths',
    'bfs source',
    'pagerank iterations tolerance damping mode source weighted',
    'wcc iterations sizes',
    'scc sizes',
    'max-value column',
    'k-hop k direction within approximate output',
    'critical-path',
    'landmarks ids',
    'cdlp iterations weighted',
    'lcc',
    'triangles',
    'k-core',
    'leiden resolution seed weighted sizes',
    'louvain resolution seed weighted sizes',
    'betweenness samples seed normalized weighted',
    'closeness harmonic approximate weighted',
    'similar metric top unlinked',
    'path source target',
    'spanning-forest',
    'walks length count p q seed weighted',
    'find pattern distinct count',
    'degrees direction',
    'svd++ rank maxIters minVal maxVal gamma1 gamma2 gamma6 gamma7 seed',
  ]);
});

test.each([
  ['pagernak', {}, 'there is no algorithm "pagernak": did you mean "pagerank"?'],
  ['infomap', {}, 'there is no algorithm "infomap": choose from sssp, bfs, pagerank,'],
  ['mst', {}, 'choose from'],
  ['pageRank', {}, 'did you mean "pagerank"?'],
  ['connectedComponents', {}, 'did you mean "wcc"?'],
  ['strongly-connected-components', {}, 'did you mean "scc"?'],
  ['shortestPaths', {}, 'did you mean "landmarks"? It counts hops'],
  ['labelPropagation', {}, 'did you mean "cdlp"?'],
  ['triangleCount', {}, 'did you mean "triangles"?'],
  ['pagerank', { numIter: '3' }, 'did you mean "iterations"?'],
  ['pagerank', { tol: '0.1' }, 'did you mean "tolerance"?'],
  ['pagerank', { resetProb: '0.15' }, 'did you mean "damping"? It is 1 - resetProb.'],
  ['sssp', { numIter: '3' }, 'sssp has no parameter "numIter": choose from source, paths'],
  ['KCore', {}, 'did you mean "k-core"?'],
  ['pagerank', { iteration: '3' }, 'pagerank has no parameter "iteration": did you mean "iterations"?'],
  ['svd++', { maxiters: '3' }, 'did you mean "maxIters"?'],
  ['triangles', { k: '3' }, 'triangles has no parameter "k": it takes none'],
  ['sssp', {}, 'sssp needs the parameter "source"'],
  ['sssp', { source: '' }, 'source must be a vertex id'],
  ['sssp', { source: '1', paths: 'yes' }, 'paths must be true or false, not "yes"'],
  ['cdlp', { iterations: '0' }, 'iterations must be a whole number from 1, not "0"'],
  ['k-hop', { k: '2.5' }, 'k must be a whole number from 1'],
  ['k-hop', { direction: 'both' }, 'direction must be either, out or in, not "both"'],
  ['k-hop', { approximate: 'true', output: 'set' }, 'approximate=true gives counts, not sets'],
  ['pagerank', { damping: '1' }, 'damping must be a number from 0 and below 1'],
  ['pagerank', { damping: '' }, 'damping must be a number'],
  ['pagerank', { iterations: '5', tolerance: '0.1' }, 'iterations or tolerance, not both'],
  ['landmarks', { ids: '1,,2' }, 'ids must be vertex ids separated by commas'],
  ['svd++', { minVal: '5', maxVal: '1' }, 'minVal (5) is above maxVal (1)'],
])('%s with %j is refused before it runs', (name, params, message) => {
  expect(() => builtinJob(name, params)).toThrow(
    expect.objectContaining({ kind: 'usage', message: expect.stringContaining(message) }),
  );
});

test.each([
  ['lcc', { numIter: 5 }, 'lcc has no parameter "numIter": it takes none'],
  ['scc', 5, 'scc takes its options as an object, not 5'],
  ['lcc', { k: 1 }, 'it takes none'],
  ['triangles', { k: 1 }, 'it takes none'],
  ['kCore', { k: 1 }, 'it takes none'],
  ['criticalPath', { k: 1 }, 'it takes none'],
  ['sssp', undefined, 'sssp needs the parameter "source"'],
  ['bfs', undefined, 'bfs needs the parameter "source"'],
  ['landmarks', undefined, 'landmarks needs the parameter "ids"'],
  ['pagerank', 0.001, 'pagerank takes its options as an object, not 0.001'],
  ['pagerank', null, 'pagerank takes its options as an object, not null'],
])('%s(graph, %j) is refused in a job', async (name, options, message) => {
  await expect(algorithms[name]({}, options)).rejects.toMatchObject({
    kind: 'usage',
    message: expect.stringContaining(message),
  });
});
