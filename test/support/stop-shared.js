export default async function stopShared() {
  const running = globalThis.sharedPlatforms;
  await Promise.all(running.map((platform) => platform.remove()));
  const lines = running.flatMap(({ output }) => output.split('\n'));
  if (process.env.SHOW_PLATFORM_LOG) console.log(lines.join('\n'));
  const errors = lines.filter((line) => line.includes('"level":50'));
  if (errors.length > 0) throw new Error(`The platform logged errors:\n${errors.join('\n')}`);
}
