import { Command } from 'commander';
import { escapeControls } from '#hierarchy';
import { backupCommand } from './backup/backup.command.js';
import { restoreCommand } from './backup/restore.command.js';
import { checkCommand } from './check/check.command.js';
import { exportCommand } from './export/export.command.js';
import { importCommand } from './import/import.command.js';
import { initCommand } from './init/init.command.js';
import { rebuildCommand } from './rebuild/rebuild.command.js';
import { runCommands } from './run/run.commands.js';
import { setUpCommand } from './set-up/set-up.command.js';
import { statusCommand } from './status/status.command.js';
import { treeCommand } from './tree/tree.command.js';
import { typesCommand } from './types/types.command.js';
import { userCommand } from './user/user.command.js';
import { verifyCommand } from './verify/verify.command.js';

const program = new Command('coppice').description('A content platform for large trees');
for (const command of [
  ...runCommands(),
  initCommand(),
  setUpCommand(),
  importCommand(),
  exportCommand(),
  backupCommand(),
  restoreCommand(),
  statusCommand(),
  verifyCommand(),
  rebuildCommand(),
  treeCommand(),
  checkCommand(),
  typesCommand(),
  userCommand(),
]) {
  program.addCommand(command.showHelpAfterError('(add --help for the options)'));
}

try {
  await program.parseAsync();
} catch (error) {
  // Messages quote users' text, which must not steer the terminal.
  const message = error instanceof Error ? error.message : String(error);
  console.error(message.split('\n').map(escapeControls).join('\n'));
  process.exit(1);
}
