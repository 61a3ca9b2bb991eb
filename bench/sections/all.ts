import { analytics } from './analytics';
import { budget } from './budget';
import { checkpoints } from './checkpoints';
import { delay } from './delay';
import { encoding } from './encoding';
import { graphxSettings } from './graphx-settings';
import { kHop } from './k-hop';
import { latency } from './latency';
import { load } from './load';
import { named } from './named';
import { networkit } from './networkit';
import { partitioning } from './partitioning';
import { fileToResults, gridPaths, realGraphs, rmat20, rmat22, structured, userJobs } from './peers';
import { pipelines } from './pipelines';
import { fromPython } from './python';
import { quick } from './quick';
import { recovery } from './recovery';
import { againstRelease } from './release';
import { billion, largest, scaling } from './scaling';
import type { Section } from './section';

/** In the order they run: the most telling first, and the counts, which need no quiet machine, last. */
export const SECTIONS: Section<unknown>[] = [
  quick,
  networkit,
  againstRelease,
  load,
  named,
  pipelines,
  analytics,
  latency,
  fromPython,
  scaling,
  budget,
  graphxSettings,
  userJobs,
  rmat20,
  fileToResults,
  gridPaths,
  structured,
  checkpoints,
  recovery,
  kHop,
  delay,
  largest,
  realGraphs,
  rmat22,
  billion,
  encoding,
  partitioning,
];
