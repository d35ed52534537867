export const NO_PARENT = -1;

/**
 * Finds the cycles among rows whose parents are given as row indexes. Each cycle runs from child
 * to parent, starting at its first row. Rows that merely hang below one are not at fault.
 */
export function findCycles(parents: Int32Array): number[][] {
  const cycles: number[][] = [];
  // A climb stops at the first row that any climb has reached, so each row is passed once.
  const reachedBy = new Int32Array(parents.length);

  for (let start = 0; start < parents.length; start++) {
    const climb = start + 1;
    let at = start;
    while (at !== NO_PARENT && reachedBy[at] === 0) {
      reachedBy[at] = climb;
      at = parents[at]!;
    }
    if (at !== NO_PARENT && reachedBy[at] === climb) cycles.push(cycleThrough(at, parents));
  }
  return cycles;
}

function cycleThrough(member: number, parents: Int32Array): number[] {
  const cycle = [member];
  for (let at = parents[member]!; at !== member; at = parents[at]!) cycle.push(at);
  const first = cycle.indexOf(cycle.reduce((a, b) => Math.min(a, b)));
  return cycle.slice(first).concat(cycle.slice(0, first));
}
