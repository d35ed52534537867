// A process that owns a stack, for tests that signal it. Arguments: data folder, then servers.
import { startStack, type ServerName } from '../src/index.js';

const [dataDir = '', ...servers] = process.argv.slice(2);
try {
  const stack = await startStack({ dataDir, servers: servers as ServerName[] });
  process.on('SIGINT', () => console.log('interrupted'));
  process.on('SIGTERM', () => void stack.stop());
  process.on('SIGUSR2', () => process.exit());
  console.log('ready');
} catch (error) {
  console.log(`refused: ${String(error)}`);
}
