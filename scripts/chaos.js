// Breaks a cluster of its own while it is in use, and checks the promises. See docs/chaos.md.
import { randomInt } from 'node:crypto';
import { Command, InvalidArgumentError, Option } from 'commander';
import { createJiti } from 'jiti';
import { SAFEGUARDS } from '../test/chaos/safeguards.js';

const jiti = createJiti(import.meta.url);
const { FAULTS } = await jiti.import('../test/chaos/faults.ts');
const { runChaos } = await jiti.import('../test/chaos/run.ts');

function wholeNumber(text) {
  if (/^\d+$/.test(text)) return Number(text);
  throw new InvalidArgumentError('A seed is a whole number.');
}

const options = new Command('npm run chaos --')
  .option(
    '--seed <number>',
    'decides the writes, and the order and length of the faults',
    wholeNumber,
  )
  .addOption(new Option('--faults <names...>', 'only these').choices(FAULTS))
  .addOption(
    new Option('--without <safeguards...>', 'take these out of the product').choices(
      Object.keys(SAFEGUARDS),
    ),
  )
  .parse()
  .opts();

const seed = options.seed ?? randomInt(1_000_000);
console.log(`Seed ${seed}`);
const { findings, writes, reads } = await runChaos({
  faults: FAULTS,
  ...options,
  seed,
  say: console.log,
});
console.log(`${writes} acknowledged writes, ${reads} reads`);
for (const [kind, texts] of Object.entries(findings))
  console.log([`BROKEN: ${kind} (${texts.length})`, ...texts.slice(0, 5)].join('\n  '));
if (Object.keys(findings).length > 0) process.exitCode = 1;
else console.log('Every promise held.');
