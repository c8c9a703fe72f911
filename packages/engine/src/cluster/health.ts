/** `POST` with the token and a `HealthReport`, on every change and again while any target is unhealthy. */
export const HEALTH_PATH = '/cluster/health';

export const HEALTH_REPEAT_MS = 5000;

export interface HealthReport {
  node: string;
  /** Ids of targets. */
  unhealthy: string[];
}

/** Whether an upstream's healthy targets carry enough of its weight to take requests. */
export function meetsThreshold(healthyWeight: number, totalWeight: number, threshold: number): boolean {
  return healthyWeight > 0 && healthyWeight * 100 >= totalWeight * threshold;
}
