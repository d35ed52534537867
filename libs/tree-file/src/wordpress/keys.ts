/** The key of what an import into a site puts into a collection that all sites share. */
export function sharedKey(site: string, id: string): string {
  return `wp:${site}:${id}`
    .replace(/\p{Cc}/gu, '')
    .slice(0, 255)
    .toWellFormed();
}
