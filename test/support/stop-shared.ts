import { running } from './start-shared.js';

export default async function stopShared() {
  await Promise.all(running.map((platform) => platform.remove()));
  const errors = running.flatMap(({ output }) =>
    output.split('\n').filter((line) => line.includes('"level":50')),
  );
  if (errors.length > 0) throw new Error(`The platform logged errors:\n${errors.join('\n')}`);
}
