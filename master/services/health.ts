import type { Server } from '@grpc/grpc-js';
import { HealthImplementation } from 'grpc-health-check';

/** The empty name stands for the whole server. */
const SERVICES = ['', 'superstep.v1.JobService'];

/** Answers health checks, at first with NOT_SERVING. The function that it returns changes the answer. */
export function addHealth(server: Server): (isServing: boolean) => void {
  const health = new HealthImplementation();
  const setServing = (isServing: boolean): void =>
    SERVICES.forEach((service) => health.setStatus(service, isServing ? 'SERVING' : 'NOT_SERVING'));
  setServing(false);
  health.addToServer(server);
  return setServing;
}
