import { join } from 'node:path';
import { z } from 'zod';
import type { Ports, Recipe } from './servers/recipe.js';
import { messageOf, StackError } from './stack-error.js';
import { readNote, writeJson } from './system/files.js';
import { freePort, isFree } from './system/ports.js';
import { TetheredProcess, type Command, type Surroundings } from './system/tethered-process.js';
import { onAbort } from './system/wait.js';

// Generous, because recovery after a crash grows with the data.
const READY_TIMEOUT_S = 120;
const PORT_ATTEMPTS = 5;

export interface ServerPlan {
  label: string;
  recipe: Recipe;
  where: Surroundings;
}

class PortTaken extends StackError {}

/** Prefers the ports of the last run. Any may be taken before the server binds it, so it retries. */
export async function launchOnFreePorts(
  plan: ServerPlan,
  signal: AbortSignal,
): Promise<{ running: TetheredProcess; ports: Ports }> {
  const file = join(plan.where.cwd, 'ports.json');
  let preferred = readNote(file, z.array(z.int().min(1024).max(65_535))) ?? [];
  for (let attempt = 1; ; attempt++) {
    const ports: [number, ...number[]] = [await pickPort(preferred[0])];
    while (ports.length < plan.recipe.portCount)
      ports.push(await pickPort(preferred[ports.length]));
    writeJson(file, ports);
    try {
      return { running: await launch(plan, ports, signal), ports };
    } catch (error) {
      if (!(error instanceof PortTaken) || attempt === PORT_ATTEMPTS) throw error;
      preferred = [];
    }
  }
}

async function pickPort(preferred: number | undefined): Promise<number> {
  return preferred !== undefined && (await isFree(preferred)) ? preferred : freePort();
}

/** Resolves to a server that takes requests, or rejects and leaves no process. */
export async function launch(
  plan: ServerPlan,
  ports: Ports,
  signal: AbortSignal,
): Promise<TetheredProcess> {
  const { recipe, where } = plan;
  signal.throwIfAborted();
  const command = await recipe.prepare({
    ports,
    run: (helper, failure) => TetheredProcess.run(helper, where, { failure, signal }),
    maintain: async (mode, work) => (await spawnUntilReady(plan, mode, work, signal)).stop(),
  });
  return spawnUntilReady(plan, command, (waiting) => recipe.whenReady(ports, waiting), signal);
}

async function spawnUntilReady(
  { label, where }: ServerPlan,
  command: Command,
  whenReady: (signal: AbortSignal) => Promise<void>,
  signal: AbortSignal,
): Promise<TetheredProcess> {
  const server = await TetheredProcess.start(command, where);

  const waiting = new AbortController();
  const giveUp = (reason: string): void => waiting.abort(reason);
  const forget = onAbort(signal, () => giveUp('cancelled'));
  const deadline = setTimeout(giveUp, READY_TIMEOUT_S * 1000, `not ready in ${READY_TIMEOUT_S} s`);
  void server.ended.then(giveUp);
  try {
    await whenReady(waiting.signal);
    waiting.signal.throwIfAborted();
    return server;
  } catch (error) {
    const reason = messageOf(waiting.signal.reason ?? error);
    await server.kill();
    signal.throwIfAborted();
    const Failure = /address (already )?in use/i.test(server.log.recent()) ? PortTaken : StackError;
    throw new Failure(
      `${label} did not start (${reason}). The end of ${server.log.path}:\n${server.log.tail()}`,
      { cause: error },
    );
  } finally {
    clearTimeout(deadline);
    forget();
  }
}
