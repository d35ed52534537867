type Value = string | number | boolean;

/** What every read takes. */
export interface ReadOptions {
  locale?: string;
  /** The members to keep. The types do not know of it. */
  fields?: string[];
  /** That of a realm. */
  password?: string;
  /** The `Coppice-Revision` of a write to wait for. */
  minRevision?: string;
  signal?: AbortSignal;
}

export interface PageOptions extends ReadOptions {
  /** The key of a target group. */
  group?: string;
  /** By the key of an A/B test. */
  variants?: Record<string, string>;
  groups?: ('children' | 'childrenCount' | 'parent' | 'level' | 'metadata')[];
}

export interface TreeOptions extends ReadOptions {
  root?: string;
  depth?: number;
}

export interface ListOptions extends ReadOptions {
  parentId?: string;
  branch?: string;
  type?: string[];
  tags?: string[];
  tagOperator?: 'and' | 'or';
  categories?: string[];
  categoryOperator?: 'and' | 'or';
  ids?: string[];
  excludedIds?: string[];
  search?: string;
  /** By field or `publishedAt`: a value, any of several, or bounds. */
  filter?: Record<string, Value | Value[] | Partial<Record<'from' | 'to' | 'gt' | 'lt', Value>>>;
  sortBy?: string;
  sortOrder?: 'asc' | 'desc';
  page?: number;
  limit?: number;
  total?: boolean;
}

export interface SearchOptions extends ReadOptions {
  /** A collection to search in place of the site. */
  tree?: string;
  type?: string[];
  page?: number;
  limit?: number;
}
