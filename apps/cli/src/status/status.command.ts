import { Command } from 'commander';
import { escapeControls } from '#hierarchy';
import { AdminClient, type ServerOptions, withServerOptions } from '../server/admin-client.js';
import { type Status, readStatus } from './read-status.js';

interface Options extends ServerOptions {
  json: boolean;
}

export function statusCommand(): Command {
  const command = new Command('status')
    .description(
      'show the health, lag and failures of a running platform; fails unless all is ready',
    )
    .option('--json', 'print JSON', false);
  return withServerOptions(command).action(async (options: Options) => {
    const status = await readStatus(AdminClient.connect(options));
    console.log(options.json ? JSON.stringify(status, null, 2) : linesOf(status).join('\n'));
    if (status.services.some(({ state }) => state !== 'ready')) process.exitCode = 1;
  });
}

function linesOf(status: Status): string[] {
  const row = (name: string, text: string): string =>
    escapeControls(`  ${name.padEnd(25)} ${text}`);
  const figure = (name: string, value: number | null, unit = '', factor = 1): string =>
    row(name, value === null ? '–' : `${Math.round(value * factor)}${unit}`);
  return [
    'Services',
    ...status.services.map(({ name, state, detail }) =>
      row(name, detail ? `${state}: ${detail.replace(/^Not ready: /, '')}` : state),
    ),
    '',
    'Now',
    figure('Outbox age', status.outboxAgeSeconds, ' s'),
    figure('Lag of the projectors', status.lagEvents, ' events'),
    figure('Dead letters', status.deadLetters),
    '',
    'Since the start',
    figure('Publish to readable', status.publishToReadableSeconds, ' ms on average', 1000),
    figure('Hit rate of the gateway', status.hitRate, '%', 100),
    figure('Failed purges', status.failedPurges),
    figure('Failed webhook attempts', status.failedWebhookAttempts),
    '',
    'Trees',
    ...(status.trees ?? []).map(({ tree, nodes, projected, lag }) =>
      row(
        tree,
        `${nodes} ${nodes === 1 ? 'node' : 'nodes'}, ${projected === null ? 'being rebuilt' : lag > 0 ? `${lag} behind` : 'up to date'}`,
      ),
    ),
  ];
}
