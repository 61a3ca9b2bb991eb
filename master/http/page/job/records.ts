import { html, type Child } from '../dom';
import { bytes, counted, duration, time } from '../format';
import { card, hint } from '../widgets';
import type { History, Payload } from './history';

const LISTED_CHECKPOINTS = 5;

export function checkpointsAndRecoveries(history: History): Child {
  const { checkpoints, recoveries, moves, supersteps } = history;
  if (supersteps.length + checkpoints.length + recoveries.length + moves.length === 0) return false;
  const earlier = checkpoints.length - LISTED_CHECKPOINTS;
  const items = [
    ...recoveries.toReversed().map((recovery) => recoveryItem(history, recovery)),
    ...moves.toReversed().map((move) => moveItem(history, move)),
    ...checkpoints
      .slice(-LISTED_CHECKPOINTS)
      .toReversed()
      .map((each) =>
        item(
          'checkpoint',
          `Checkpoint at superstep ${history.label(each)}`,
          bytes(each.bytes),
          duration(each.ms),
        ),
      ),
  ];
  return card(
    moves.length > 0 ? 'Recoveries, moves and checkpoints' : 'Recoveries and checkpoints',
    items.length > 0 ? html('ul', { class: 'records' }, ...items) : hint('None.'),
    earlier > 0 && hint(`And ${counted(earlier, 'earlier checkpoint')}.`),
  );
}

function recoveryItem(history: History, recovery: Payload<'recovery'>): HTMLElement {
  const { failedAt, resumedFrom, run, reason, atMs, ms } = recovery;
  const resumed = history.label({ run, superstep: resumedFrom });
  const title = `Recovery: failed at superstep ${failedAt}, resumed from ${resumed}`;
  return item('recovery', title, reason, time(atMs), ms > 0 && `took ${duration(ms)}`);
}

function moveItem(history: History, move: Payload<'move'>): HTMLElement {
  const { reason, atMs, ms } = move;
  return item(
    'move',
    `Move at superstep ${history.label(move)}`,
    reason,
    time(atMs),
    ms > 0 && `took ${duration(ms)}`,
  );
}

function item(kind: string, title: string, ...details: (string | false)[]): HTMLElement {
  return html(
    'li',
    { class: kind },
    html('b', {}, title),
    html('span', {}, details.filter(Boolean).join(' · ')),
  );
}

export function notes(history: History): Child {
  const line = ({ kind, worker, text }: Payload<'note'>) =>
    html('li', { class: kind }, html('span', {}, kind === 'log' ? worker : kind), html('span', {}, text));
  const lines = html('ul', { class: 'notes' }, ...history.notes.map(line));
  return history.notes.length > 0 && card('Notes and console output', html('div', { class: 'tail' }, lines));
}
