import { JobError } from '../../shared/errors';
import { idComparator, type IdComparator, type IdKind, type IdType } from '../../shared/ids';
import type { Vertices } from '../storage/vertices';
import type { Runtime } from './runtime';
import type { Stage } from './stages';

/**
 * Stands for one numbering of vertices. Graphs and sets that share it are joined in one pass over their arrays, and
 * others by id. The numbering itself is in their parts, and goes when they do.
 */
export class IdSpace {
  ready: Promise<void> = Promise.resolve();

  constructor(private known: { kind?: IdKind }) {}

  /**
   * For a graph that is built from rows. Whether its ids are numbers shows only once it is computed, and the job must
   * learn that alike in every epoch. So it is the answer of an action.
   */
  static builtBy(runtime: Runtime, stage: Stage<Vertices>): IdSpace {
    const space = new IdSpace({});
    space.ready = runtime
      .action<[Vertices], IdKind, IdKind>(
        ['idKind'],
        [stage],
        ({ index }) => index.idKind,
        ([kind]) => kind,
      )
      .then((kind) => void (space.known.kind = kind));
    return space;
  }

  /** For a graph that may have gained vertices, whose ids are of the same kind. */
  extended(): IdSpace {
    const space = new IdSpace(this.known);
    space.ready = this.ready;
    return space;
  }

  get kind(): IdKind {
    if (this.known.kind) return this.known.kind;
    throw new JobError(
      'whether the ids of a new graph are numbers or strings shows only once it is built: `await graph.ready()` first',
    );
  }

  get type(): IdType {
    return this.kind === 'number' ? 'number' : 'string';
  }

  /** It may be taken at once, for a callback that runs later. */
  get compare(): IdComparator {
    return this.known.kind ? idComparator(this.kind) : (a, b) => idComparator(this.kind)(a, b);
  }
}
