export const NODE_ID = '[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}';

/** Null for a node that a visitor cannot open. */
export type UrlOf = (id: string) => string | null;

/** How one text format links to nodes. */
export interface NodeLinks {
  replaceIds(text: string, replace: (id: string) => string): string;
  /** Gives each link its URL, or leaves only its text. */
  resolve(text: string, urlOf: UrlOf): string;
}
