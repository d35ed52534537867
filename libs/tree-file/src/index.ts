export { columnReader } from './column-reader.js';
export { TreeFileError, type FileProblem } from './problems.js';
export { readTreeFile } from './read-tree-file.js';
export type { FileRow, ReadOptions, TreeFile } from './tree-file.js';
