import { Counter, Histogram, Registry } from 'prom-client';
import { Sampled } from './sampled.js';

export const registry = new Registry();

function sampled<Label extends string>(name: string, help: string, label: Label): Sampled<Label> {
  return new Sampled(registry, name, help, [label]);
}

function counter<Label extends string>(name: string, help: string, label: Label): Counter<Label> {
  return new Counter({ name, help, labelNames: [label], registers: [registry] });
}

/** All that a process can tell Prometheus. Each service fills in its own. */
export const metrics = {
  ready: sampled('coppice_ready', 'Whether /health/ready passes', 'process'),
  outboxAge: sampled(
    'coppice_outbox_age_seconds',
    'Age of the oldest event in an outbox',
    'outbox',
  ),
  lag: sampled(
    'coppice_consumer_lag_events',
    'Events that wait in the partitions of this process',
    'consumer',
  ),
  unreadable: sampled(
    'coppice_unreadable_events',
    'Acknowledged changes that visitors do not get yet',
    'topic',
  ),
  deadLetters: sampled('coppice_dead_letters', 'Parked messages that were not replayed', 'topic'),
  publishToReadable: new Histogram({
    name: 'coppice_publish_to_readable_seconds',
    help: "From an editor's change until Redis has it",
    buckets: [0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2, 5, 10, 30, 120],
    registers: [registry],
  }),
  answers: counter(
    'coppice_delivery_answers_total',
    "Answers to visitors: a hit is from the gateway's memory",
    'cache',
  ),
  problems: counter('coppice_problems_total', 'Refused and failed requests', 'status'),
  purges: counter('coppice_purges_total', 'Requests to cache targets', 'outcome'),
  webhooks: counter('coppice_webhook_attempts_total', 'Requests to webhooks', 'outcome'),
};

// Prometheus sees no increase in a series that begins with its first failure.
for (const outcome of ['done', 'failed']) {
  metrics.purges.inc({ outcome }, 0);
  metrics.webhooks.inc({ outcome }, 0);
}
for (const status of [429, 500, 503]) metrics.problems.inc({ status }, 0);

/** The platform's own series by their names in Prometheus, without the buckets of histograms. */
export async function figures(): Promise<Record<string, number>> {
  const lines = (await registry.metrics()).matchAll(/^(coppice_\w+(?:\{.*\})?) (\S+)$/gm);
  return Object.fromEntries(
    [...lines].flatMap(([, name = '', value]) =>
      name.includes('_bucket{') ? [] : [[name, Number(value)]],
    ),
  );
}
