import type { TreeNode } from '#hierarchy';

export interface ReadOptions {
  idColumn?: string;
  parentColumn?: string;
  titleColumn?: string;
}

export interface FileRow {
  id: string;
  title: string;
  /** "line 12" in a table, "row 12" in JSON. */
  where: string;
  slug?: string;
  type?: string;
  content?: string;
  visible?: boolean;
  /** All other cells that are not empty, under the file's column names. */
  attributes: Record<string, unknown>;
}

export interface TreeFile {
  roots: TreeNode<FileRow>[];
  size: number;
  detected: {
    format: string;
    idColumn: string | null;
    parentColumn: string | null;
    titleColumn: string | null;
  };
}

/** A row as every shape of file delivers it, before the hierarchy is checked. */
export interface FlatRow {
  row: FileRow;
  parentId: string | null;
}

export interface FlatFile {
  rows: FlatRow[];
  detected: TreeFile['detected'];
}
