import type { Figures, List, ServiceStatus, TreeProjection } from '#contracts';
import { type AdminClient, Refused } from '../server/admin-client.js';

/** Null stands for a figure whose service has not answered, or that has nothing to go by yet. */
export interface Status {
  services: ServiceStatus[];
  trees: TreeProjection[] | null;
  outboxAgeSeconds: number | null;
  lagEvents: number | null;
  publishToReadableSeconds: number | null;
  hitRate: number | null;
  failedPurges: number | null;
  failedWebhookAttempts: number | null;
  deadLetters: number | null;
}

const PATIENCE_MS = 8000;

export async function readStatus(client: AdminClient): Promise<Status> {
  const ifAnswered = <Answer>(path: string): Promise<Answer | null> =>
    client.get<Answer>(path, AbortSignal.timeout(PATIENCE_MS)).catch(() => null);
  const [services, projection, ...all] = await Promise.all([
    servicesOf(client),
    ifAnswered<List<'trees', TreeProjection>>('/projection'),
    ...['content', 'tree', 'cache', 'gateway'].map((name) =>
      ifAnswered<Figures>(`/status/${name}`),
    ),
  ]);
  const [content, tree, cache, gateway] = all;
  const hits = figure(gateway, 'delivery_answers_total{cache="hit"}') ?? 0;
  const trees = projection?._embedded.trees ?? null;
  return {
    services,
    trees,
    outboxAgeSeconds: figure(content, 'outbox_age_seconds{outbox="coppice_content"}'),
    lagEvents: trees && trees.reduce((sum, { lag }) => sum + lag, 0),
    publishToReadableSeconds: share(
      figure(tree, 'publish_to_readable_seconds_sum'),
      figure(tree, 'publish_to_readable_seconds_count'),
    ),
    hitRate: share(hits, hits + (figure(gateway, 'delivery_answers_total{cache="miss"}') ?? 0)),
    failedPurges: figure(cache, 'purges_total{outcome="failed"}'),
    failedWebhookAttempts: figure(cache, 'webhook_attempts_total{outcome="failed"}'),
    deadLetters: figure(tree, 'dead_letters{topic="coppice.dead-letters"}'),
  };
}

/** Without Redis no token can be checked, and only the gateway's public check says what is wrong. */
async function servicesOf(client: AdminClient): Promise<ServiceStatus[]> {
  const signal = (): AbortSignal => AbortSignal.timeout(PATIENCE_MS);
  try {
    return (await client.get<List<'services', ServiceStatus>>('/services', signal()))._embedded
      .services;
  } catch (error) {
    if (!(error instanceof Refused) || error.problem.status !== 503) throw error;
    const { message } = await client.request('GET', '/health/ready', undefined, signal()).then(
      () => error,
      (failure: Error) => failure,
    );
    return [
      { name: 'gateway', state: 'not ready', detail: `${message} The others cannot be asked.` },
    ];
  }
}

function figure(answer: Figures | null | undefined, name: string): number | null {
  return answer?.figures[`coppice_${name}`] ?? null;
}

function share(part: number | null, whole: number | null): number | null {
  return part !== null && whole ? part / whole : null;
}
