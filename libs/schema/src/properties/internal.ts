import { z } from 'zod';
import {
  MEDIA_TREE,
  audienceRules,
  display,
  focalPoint,
  testVariants,
  redirectSource,
  redirectTarget,
  storedFile,
} from '#contracts';
import { isUrl } from '../text/schemes.js';
import { foreignId, mapIdsAt } from './ids.js';
import type { PropertyType } from './value-rules.js';

const seo = z
  .strictObject({
    title: z.string().max(500).nullable(),
    description: z.string().max(2000).nullable(),
    canonicalUrl: z
      .string()
      .max(2000)
      .refine((url) => url === '' || isUrl(url, ['http', 'https']), 'Must be an http(s) URL')
      .nullable(),
    imageId: foreignId.nullable(),
    noIndex: z.boolean(),
    noFollow: z.boolean(),
    hideInSitemap: z.boolean(),
    priority: z.number().min(0).max(1).nullable(),
    changeFrequency: z
      .enum(['always', 'hourly', 'daily', 'weekly', 'monthly', 'yearly', 'never'])
      .nullable(),
  })
  .partial();

/** The property types of what the platform itself declares. */
export const internalTypes: Record<string, PropertyType> = {
  seo: () => ({
    schema: seo,
    safety: seo,
    mapIds: (value, visit) => mapIdsAt(value, ['imageId'], MEDIA_TREE, visit),
  }),
  display: () => ({ schema: display, toPublic: () => undefined }),
  audience_rules: () => ({ schema: audienceRules }),
  test_variants: () => ({ schema: testVariants }),
  stored_file: () => ({ schema: storedFile }),
  focal_point: () => ({ schema: focalPoint }),
  redirect_source: () => ({ schema: redirectSource }),
  redirect_target: () => ({ schema: redirectTarget }),
};
