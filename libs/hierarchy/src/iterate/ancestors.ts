/** From the node's parent up to its top row. */
export function* ancestors<T extends { readonly parent: T | null }>(node: T): Iterable<T> {
  for (let above = node.parent; above; above = above.parent) yield above;
}
