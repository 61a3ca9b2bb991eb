/*
 * Which stages a checkpoint holds.
 *
 * It holds the input, and what is needed to finish the action under way and the last four chains of operators that
 * the job has built but not computed. For the operators that the job builds next, it also holds the four vertex sets,
 * two edge sets and two tables that were used last, and the vertex set with the longest chain behind it. A new graph's
 * vertices come with its edges, and count as an edge set.
 *
 * All of this follows from the job's operators, so every thread picks the same stages. The numbers are small because
 * these stages stay in memory even if the job has dropped them.
 */
import type { Part, Stage } from './stages';

const CHAINS = 4;
const VERTEX_SETS = 4;
const EDGE_SETS = 2;
const TABLES = 2;

export class Retention {
  /** The input, which is always held. */
  readonly base: Stage<Part>[] = [];
  // These four are in order, with the oldest first.
  private readonly chainEnds = new Set<Stage<Part>>();
  private readonly vertexSets = new Set<Stage<Part>>();
  private readonly edgeSets = new Set<Stage<Part>>();
  private readonly tables = new Set<Stage<Part>>();
  /** In a loop that adds to a total, with much other work in each round, this is the total. */
  private deepest?: Stage<Part>;

  built(stage: Stage<Part>): void {
    for (const input of stage.recipe!.inputs) this.chainEnds.delete(input);
    addNewest(this.chainEnds, stage, CHAINS);
  }

  computed(stage: Stage<Part>): void {
    this.chainEnds.delete(stage);
    this.used(stage);
  }

  used(stage: Stage<Part>): void {
    if (!stage.parts) return;
    const [{ topology, edges, rows }] = stage.parts;
    if (topology || edges) return addNewest(this.edgeSets, stage, EDGE_SETS);
    if (rows) return addNewest(this.tables, stage, TABLES);
    addNewest(this.vertexSets, stage, VERTEX_SETS);
    if (stage.depth >= (this.deepest?.depth ?? 0)) this.deepest = stage;
  }

  /** `wanted` are the stages that the action under way is after. */
  held(wanted: Stage<Part>[]): Stage<Part>[] {
    const reached = new Set([
      ...this.base,
      ...wanted,
      ...this.chainEnds,
      ...this.vertexSets,
      ...this.edgeSets,
      ...this.tables,
    ]);
    if (this.deepest) reached.add(this.deepest);
    // The loop also visits what it adds. An input that a checkpoint of version 1 lacked has neither parts nor recipe.
    for (const { parts, recipe } of reached)
      if (!parts) for (const input of recipe?.inputs ?? []) reached.add(input);
    return [...reached].filter(({ parts }) => parts);
  }
}

function addNewest<T>(items: Set<T>, item: T, most: number): void {
  items.delete(item);
  items.add(item);
  if (items.size > most) items.delete(items.values().next().value!);
}
