import type { FileShape } from '#contracts';
import type { TreeNode } from '#hierarchy';

/** What is kept of each row in memory. */
export interface FileRow {
  id: string;
  title: string;
  /** "line 12", or "row 12" in JSON. */
  where: string;
  /** Its number among the file's records. Null for an ancestor that a path only implies. */
  at: number | null;
}

export interface RowCells {
  slug?: string;
  type?: string;
  content?: string;
  visible?: boolean;
  /** All other cells that are not empty, under the file's column names. */
  attributes: Record<string, unknown>;
}

export interface Detected {
  format: string;
  delimiter?: string;
  shape: FileShape;
  idColumn: string | null;
  parentColumn: string | null;
  titleColumn: string | null;
  /** All of it, in sentences. */
  summary: string[];
}

export interface TreeFile {
  roots: TreeNode<FileRow>[];
  size: number;
  detected: Detected;
  /** Those whose cells are attributes. */
  columns: string[];
  hasSlugs?: boolean;
  cellsOf(row: FileRow): RowCells;
}

/** A row as every shape delivers it, before the hierarchy is checked. */
export interface Link extends FileRow {
  parentId: string | null;
}
