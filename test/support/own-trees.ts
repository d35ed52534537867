import sharp from 'sharp';
import { type Api, type Json, type Site, succeeded } from './api.js';

export async function upload(api: Api, bytes: string | Uint8Array, query = '') {
  return succeeded(await api.admin('POST', `/media?${query}`, bytes));
}

/** Red on the left, blue on the right. */
export function picture(width = 600, height = 200) {
  const blue = { create: { width: width / 2, height, channels: 3, background: '#00f' } } as const;
  return sharp({ create: { width, height, channels: 3, background: '#f00' } }).composite([
    { input: blue, left: width / 2, top: 0 },
  ]);
}

/** Resolves once visitors get it. */
export async function redirect(site: Site, rule: Json) {
  const reply = await site.api.admin('POST', '/redirects', { site: site.key, ...rule });
  succeeded(reply);
  await site.api.get(`${site.pagePath('/')}&minRevision=${reply.headers.get('coppice-revision')}`);
  return reply.body;
}
