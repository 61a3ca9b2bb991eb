import { writeSync } from 'node:fs';

const PULSE_FD = 4;
const BEAT_MS = 500;

/** Beats on the daemon's pipe, and ends the process when that breaks. */
export function startPulse(): void {
  const beat = (): void => {
    try {
      writeSync(PULSE_FD, '.');
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') process.kill(process.pid, 'SIGKILL');
    }
  };
  beat();
  setInterval(beat, BEAT_MS);
}
