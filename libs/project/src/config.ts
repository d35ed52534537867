import { z } from 'zod';
import { createTreeInput, locale } from '#contracts';

export const projectConfig = z.strictObject({
  /** Trees that are created at start if they are missing. */
  trees: z
    .array(
      createTreeInput.extend({
        /** By locale, a file that is imported and published when the tree is created. */
        seed: z.record(locale, z.string()).default({}),
      }),
    )
    .default([]),
});

export type ProjectConfig = z.input<typeof projectConfig>;

/** Gives `coppice.config.ts` its types. */
export function defineConfig(config: ProjectConfig): ProjectConfig {
  return config;
}
