import { Command } from 'commander';
import type { List, TreeProjection, Verification } from '#contracts';
import { escapeControls } from '#hierarchy';
import { AdminClient, type ServerOptions, withServerOptions } from '../server/admin-client.js';

interface Options extends ServerOptions {
  tree?: string;
}

export function verifyCommand(): Command {
  const command = new Command('verify')
    .description('compare MongoDB with Redis, and name each difference')
    .option('--tree <key>', 'only this tree');
  return withServerOptions(command).action(verify);
}

async function verify(options: Options): Promise<void> {
  const client = AdminClient.connect(options);
  const { trees } = options.tree
    ? { trees: [{ tree: options.tree }] }
    : (await client.get<List<'trees', TreeProjection>>('/projection'))._embedded;
  const parts = trees.map(({ tree }) => [tree, `/projection/${encodeURIComponent(tree)}`]);
  if (!options.tree) parts.push(['The list of trees', '/projection'], ['Access', '/access-model']);

  const sum = { compared: 0, total: 0 };
  for (const [name, path] of parts) {
    const { compared, total, differences } = await client.get<Verification>(`${path}/differences`);
    for (const difference of differences) console.log(escapeControls(`${name}: ${difference}`));
    if (total > differences.length) console.log(`${name}: and ${total - differences.length} more`);
    sum.compared += compared;
    sum.total += total;
  }
  if (sum.total === 0) return console.log(`MongoDB and Redis agree on ${sum.compared} records.`);
  throw new Error(`Differences: ${sum.total}. To mend trees, run: coppice rebuild --republish`);
}
